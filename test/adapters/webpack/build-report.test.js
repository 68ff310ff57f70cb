import { expect } from 'chai';
import { changedBetween } from '../../../runtime/adapters/webpack/build-report.ts';

describe('changedBetween', () => {
  const builds = [['h1'], ['h2', '/a.js'], ['h3', '/b.js', '/a.js'], ['h4', '/c.js']];
  const report = { builds: builds.map(([hash, ...changed]) => ({ hash, changed })) };

  it('lists each file saved on the way once', () => {
    expect(changedBetween(report, 'h1', 'h3')).to.eql(['/a.js', '/b.js']);
  });

  it('finds its own hash among those of several compilers', () => {
    expect(changedBetween(report, 'h3', 'otherh4')).to.eql(['/c.js']);
  });

  it('knows nothing of a build that another server made', () => {
    expect(changedBetween(report, 'h0', 'h2')).to.equal(undefined);
  });
});
