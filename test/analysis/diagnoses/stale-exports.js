import { expect } from 'chai';
import { found, stale, update } from '../../support/diagnosed.js';

describe('stale-exports', () => {
  const updates = [update({ observed: [stale('value')] })];

  it('lasts until the importer has run again', () => {
    expect([found({ updates }), found({ updates, modules: { '/main.js': { runs: 2 } } })]).to.eql([
      ['error stale-exports'],
      [],
    ]);
  });

  it('is a warning where the importer may never read the export', () => {
    expect(found({ updates: [update({ observed: [stale('value', { byName: false })] })] })).to.eql([
      'warning stale-exports',
    ]);
  });
});
