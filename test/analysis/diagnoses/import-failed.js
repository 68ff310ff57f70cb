import { expect } from 'chai';
import { diagnose } from '../../support/diagnosed.js';

describe('import-failed', () => {
  const load = { kind: 'failed-load', url: 'http://a/b.js', status: 404, isHtml: false, lazy: true };

  it('speaks of an older deploy only when the page was seen to differ', () => {
    const says = (...facts) => diagnose({ facts: [load, ...facts] })[0].message.includes('older deploy');
    expect([
      says(),
      ...[[], ['/main.js']].map((changed) => says({ kind: 'deploy-checked', changed })),
    ]).to.eql([false, false, true]);
  });

  it("gives the runtime's own error where the browser has recorded none", () => {
    const dynamic = [{ id: '/b.js', state: 'failed', error: 'Gone', askedBy: ['/a.js'] }];
    expect(diagnose({ dynamic })[0]).to.include({
      module: '/b.js',
      message: 'The import of /b.js failed: Gone',
    });
  });
});
