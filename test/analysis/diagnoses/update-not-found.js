import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('update-not-found', () => {
  const cause = { kind: 'update-not-found', url: 'http://a/x.json', answer: 'got 404', publicPath: '/x/' };

  it('outlives its reload, until an update has arrived', () => {
    const before = [update({ outcome: 'reload', changed: [], cause })];
    expect([found({ before }), found({ before, updates: [update()] })]).to.eql([
      ['warning update-not-found'],
      [],
    ]);
  });
});
