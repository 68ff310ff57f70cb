import { expect } from 'chai';
import { diagnose, found, stale, thrown, update } from '../../support/diagnosed.js';

describe('context-created-again', () => {
  it('takes the place of the error that followed, and quotes it', () => {
    const problems = diagnose({
      updates: [update({ observed: [stale('context'), thrown('TypeError: null')] })],
    });
    expect(problems.map(({ code }) => code)).to.eql(['context-created-again']);
    expect(problems[0].evidence.join()).to.include('TypeError: null');
  });

  it('does not blame a context for an error when every importer has the new one', () => {
    const observed = [{ kind: 'context-created', module: '/a.js', importersNotRerun: [] }, thrown('A typo')];
    expect(found({ updates: [update({ observed })] })).to.eql(['error error-after-update']);
  });
});
