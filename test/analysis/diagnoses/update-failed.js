import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('update-failed', () => {
  const failed = update({
    outcome: 'failed',
    errors: [{ action: 'run', module: '/a.js', message: 'Error: no', location: null }],
  });

  it('lasts until its file is saved again, and no other', () => {
    const after = (changed) => found({ updates: [failed, update({ changed })] });
    expect([after(['/other.js']), after(['/a.js'])]).to.eql([['error update-failed'], []]);
  });

  it('is a warning after the reload that followed it', () => {
    expect(found({ before: [failed, update({ outcome: 'reload', changed: [], follows: 1 })] })).to.eql([
      'warning update-failed',
    ]);
  });
});
