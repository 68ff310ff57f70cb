import { expect } from 'chai';
import { diagnose, update } from '../../support/diagnosed.js';

describe('stale-element', () => {
  it('offers code that a CommonJS file can hold', () => {
    const observed = [{ kind: 'not-taken', what: 'element', module: '/a.cjs', name: 'x-a' }];
    const [{ fix }] = diagnose({
      updates: [update({ observed })],
      info: { hotApi: 'import.meta.webpackHot' },
    });
    expect(fix.split('\n')[1]).to.equal('if (module.hot) module.hot.decline();');
  });
});
