import { expect } from 'chai';
import { diagnose, found, thrown, update } from '../../support/diagnosed.js';

describe('error-after-update', () => {
  const after = (...observed) => found({ updates: [update({ observed })] });

  it('is a warning for what was only logged, unless the page went blank', () => {
    expect(
      [
        after(thrown('a')),
        after(thrown('a', 'logged')),
        after(thrown('a', 'logged'), { kind: 'blank' }),
      ].flat(),
    ).to.eql(['error error-after-update', 'warning error-after-update', 'error error-after-update']);
  });

  it('is listed once, however often the save is repeated', () => {
    const broken = update({ observed: [thrown('a')] });
    expect(diagnose({ updates: [broken, broken] }).map((problem) => problem.update)).to.eql([2]);
  });
});
