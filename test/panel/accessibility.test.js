import 'axe-core/axe.min.js';
import { expect } from 'chai';
import { busyRuntime, visitEveryView } from '../support/busy-runtime.js';
import { usePanel } from '../support/mounted-panel.js';

describe('the panel passes axe-core', () => {
  const mount = usePanel();

  for (const theme of ['light', 'dark']) {
    it(`in the ${theme} theme`, async () => {
      document.documentElement.style.colorScheme = theme;
      const panel = mount();
      const check = async (name) => {
        const { violations } = await window.axe.run(panel.host);
        expect(
          violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${name}, ${id}: ${html}`)),
        ).to.deep.equal([]);
      };
      await panel.drawn();
      await check('No runtime');
      await panel.show(busyRuntime());
      await visitEveryView(panel, 'x', check);
    });
  }
});
