import { expect } from 'chai';
import { diagnose, update } from '../../support/diagnosed.js';

describe('stale-component', () => {
  it('names the export', () => {
    const observed = [{ kind: 'not-taken', what: 'component', module: '/a.js', name: 'App' }];
    expect(diagnose({ updates: [update({ observed })] })[0]).to.include({
      severity: 'error',
      message: 'React still renders the old “App” of /a.js.',
    });
  });
});
