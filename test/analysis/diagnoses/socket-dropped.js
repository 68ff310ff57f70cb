import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('socket-dropped', () => {
  it('is only for a server that is known to have kept running', () => {
    const after = (restarted) =>
      found({
        before: [
          update({ outcome: 'reload', changed: [], cause: { kind: 'socket-lost', server: 'a', restarted } }),
        ],
      });
    expect([false, true, null].map(after)).to.eql([['warning socket-dropped'], [], []]);
  });
});
