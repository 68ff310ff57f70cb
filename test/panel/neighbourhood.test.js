import { expect } from 'chai';
import { FOLDED, neighbourhoodOf } from '../../panel/updates/neighbourhood.ts';

describe("the picture of an update's path", () => {
  it('keeps both ends of a long chain, and folds its middle', () => {
    const chain = Array.from({ length: 1000 }, (_, index) => `m${index}`);
    const path = chain.slice(1).map((importer, index) => [chain[index], importer]);
    const { nodes, edges, foldedCount } = neighbourhoodOf({
      changed: ['m0'],
      path,
      boundaries: [],
      blockers: [{ chain }],
    });
    expect(nodes).to.have.length(15).and.include.members(['m0', 'm1', 'm998', 'm999', FOLDED]);
    expect(foldedCount).to.equal(986);
    expect(edges)
      .to.have.length(14)
      .and.deep.include.members([
        ['m10', FOLDED],
        [FOLDED, 'm997'],
      ]);
  });

  it('folds a wide fan of importers, and keeps the one that blocks', () => {
    const importers = Array.from({ length: 30 }, (_, index) => `m${index}`);
    const path = importers.map((importer) => ['leaf', importer]);
    const { nodes } = neighbourhoodOf({
      changed: ['leaf'],
      path,
      boundaries: [],
      blockers: [{ chain: ['leaf', 'm29'] }],
    });
    expect(nodes).to.deep.equal(['leaf', 'm29', 'm0', 'm1', FOLDED]);
  });
});
