import { expect } from 'chai';
import { diagnose, update } from '../../support/diagnosed.js';

describe('reload-from-server', () => {
  it('names no plugin that is not known', () => {
    const cause = { kind: 'plugin', plugin: null, package: null, delay: 3 };
    const [{ severity, message }] = diagnose({
      before: [update({ outcome: 'reload', changed: ['/a.php'], cause })],
    });
    expect([severity, message]).to.eql([
      'info',
      "Code in the dev server, not Vite's own, asked for a reload 3 ms after /a.php was saved.",
    ]);
  });
});
