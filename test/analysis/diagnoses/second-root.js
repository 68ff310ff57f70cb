import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('second-root', () => {
  const observed = [{ kind: 'second-root', library: 'React', container: '<div#root>', module: '/a.js' }];

  it('outlasts later saves, since only a reload takes the first root away', () => {
    expect(found({ updates: [update({ observed }), update()] })).to.eql(['error second-root']);
    expect(found({ before: [update({ observed, outcome: 'reload' })], updates: [update()] })).to.eql([]);
  });
});
