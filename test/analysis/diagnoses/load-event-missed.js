import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('load-event-missed', () => {
  it('lasts until the module has run again without waiting', () => {
    const missed = update({ observed: [{ kind: 'load-missed', module: '/a.js', event: 'load' }] });
    expect([found({ updates: [missed] }), found({ updates: [missed, update()] })]).to.eql([
      ['warning load-event-missed'],
      [],
    ]);
  });
});
