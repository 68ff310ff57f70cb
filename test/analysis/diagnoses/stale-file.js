import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('stale-file', () => {
  it('is for a worker and for a stylesheet', () => {
    const observed = ['worker', 'stylesheet'].map((what) => ({
      kind: 'not-taken',
      what,
      module: '/a.js',
      name: what,
    }));
    expect(found({ updates: [update({ observed })] })).to.eql(['error stale-file', 'error stale-file']);
  });
});
