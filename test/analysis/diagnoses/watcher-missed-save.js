import { expect } from 'chai';
import { found } from '../../support/diagnosed.js';

describe('watcher-missed-save', () => {
  it('is for a missed save that no setting explains', () => {
    expect(found({ facts: [{ kind: 'missed-save', module: '/a.js', unwatched: null }] })).to.eql([
      'error watcher-missed-save',
    ]);
  });
});
