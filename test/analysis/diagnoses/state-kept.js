import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('state-kept', () => {
  it('is only for a save that changed nothing in the document', () => {
    const observed = [{ kind: 'not-taken', what: 'pinia-state', module: '/a.js', name: 'useCart' }];
    const after = (trail) => found({ updates: [update({ observed, trail })] });
    expect([after({}), after({ rendered: 5 })]).to.eql([['info state-kept'], []]);
  });
});
