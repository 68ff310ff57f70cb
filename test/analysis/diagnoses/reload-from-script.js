import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('reload-from-script', () => {
  it('is only for a reload that came with a save', () => {
    const cause = { kind: 'script', caller: 'logOut in /a.js', location: null };
    const after = (changed) => found({ before: [update({ outcome: 'reload', changed, cause })] });
    expect([after(['/a.js']), after([])]).to.eql([['info reload-from-script'], []]);
  });
});
