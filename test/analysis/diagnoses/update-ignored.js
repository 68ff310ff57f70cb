import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('update-ignored', () => {
  const ignored = (kind) => update({ outcome: 'ignored', cause: { kind } });

  it('lasts until the module has run, or the page has reloaded', () => {
    const updates = [ignored('client-ignores')];
    expect(found({ updates })).to.eql(['error update-ignored']);
    expect([found({ updates: [...updates, update()] }), found({ before: updates })]).to.eql([[], []]);
  });

  it('is not for a save that the page has no use for', () => {
    expect(
      found({ updates: ['not-loaded', 'unused-file', 'same-output', 'taken-by-plugin'].map(ignored) }),
    ).to.eql([]);
  });
});
