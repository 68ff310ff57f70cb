import { expect } from 'chai';
import { diagnose, found, update, VITE } from '../../support/diagnosed.js';

describe('not-accepted', () => {
  const before = [
    update({ outcome: 'reload', blockers: [{ chain: ['/a.js', '/main.js'], cause: 'entry' }] }),
  ];

  it('offers the line for the runtime, and is gone once the module accepts', () => {
    expect(diagnose({ before, info: VITE })[0].fix).to.equal(
      'Accept updates in /a.js:\nif (import.meta.hot) import.meta.hot.accept();',
    );
    expect(found({ before, hot: { '/a.js': 'accept' } })).to.eql([]);
  });

  it('offers no line where the module keeps something running', () => {
    expect(diagnose({ before, modules: { '/a.js': { effects: ['interval: every 5 ms'] } } })[0].fix).to.match(
      /^First give \/a\.js a dispose handler[^\n]*$/,
    );
  });
});
