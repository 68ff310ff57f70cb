import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runCli } from '../../support/cli.js';
import { useExtension } from '../../support/devtools-panel.js';
import { SharedDevTools } from '../../support/shared-devtools.js';
import { connected, RunningApp } from './support/running-app.js';
import { ownRuntime, rspack, vite, webpack, withoutPlugin } from './support/servers.js';

/** The real size of an undocked DevTools window. Outside it, the mouse does not reach the panel. */
const WINDOW = { width: 640, height: 600 };

const APP = {
  'main.js': `import './src/leaky.js'; import './src/title.js'; window.load = () => import('./src/lazy.js');`,
  'src/leaky.js': `HOT.accept();\naddEventListener('resize', function onResize() {});\nHOT.dispose(function tidy() { window.tidied = (window.tidied ?? 0) + 1; });`,
  'src/title.js': `export const title = 'Books';\ndocument.title = title;`,
  'src/lazy.js': `export default 'lazy text';`,
};

/** Returns a check that the Sources panel has opened a file with this code. */
function hasInSources({ devtools }, runtime, code) {
  // For plain JavaScript, Vite's map has the served code as the source.
  const matches = (text) => (runtime.kind === 'vite' ? text.includes(code) : text.startsWith(code));
  return async () =>
    (await devtools.$$eval('>>> .cm-content', (editors) => editors.map((editor) => editor.textContent))).some(
      matches,
    );
}

const devTools = new SharedDevTools(useExtension(), WINDOW);

for (const runtime of [ownRuntime, withoutPlugin(vite), withoutPlugin(rspack), webpack]) {
  describe(runtime.kind, () => {
    it('is inspected and controlled from the real panel, whose links open the source', async (t) => {
      const running = await RunningApp.serve(t, runtime, APP);
      const tab = (running.tab = await devTools.openTab(t, running.server.url));
      await connected(tab);
      const panel = await devTools.openPanel(tab);

      await panel.select('title.js');
      await panel.sees('A save reloads the page.');
      await panel.click('Force accept');
      await panel.sees('A save is hot.');
      await running.save('src/title.js', (text) => text.replace('Books', 'Films'));
      assert.equal(await tab.page.title(), 'Films');
      await panel.follow('/src/title.js', '.details', hasInSources(panel, runtime, "export const title = '"));

      await running.save('src/leaky.js');
      await panel.click('Cleanup');
      await panel.sees('resize on window');
      await panel.follow(
        'leaky.js:2',
        'main',
        hasInSources(panel, runtime, `${runtime.hot}.accept();addEventListener('resize'`),
      );

      await panel.select('tidy');
      await panel.click('Run now');
      await tab.until(() => window.tidied === 2);
      await running.save('src/leaky.js');
      assert.equal(await tab.evaluate('tidied'), 2);

      await panel.click('Updates');
      await panel.sees(/title\.js.*hot.*leaky\.js.*hot|leaky\.js.*hot.*title\.js.*hot/);

      await panel.click('Dynamic imports');
      await panel.sees(/lazy\.js.*not fetched/);
      assert.equal((await panel.text('.header')).includes('Cached'), runtime === ownRuntime);
      await panel.select('lazy.js');
      await panel.click('Prefetch');
      await panel.sees(/lazy\.js.*network/);
      assert.equal(await tab.module('/src/lazy.js'), undefined);
      await tab.evaluate('load()');
      await panel.sees(/Source.*lazy text/, '.details');
    });

    it('is audited from the command line', async (t) => {
      const { server } = await RunningApp.serve(t, runtime, APP);
      const { status, stdout } = await runCli(['audit', server.url, '--json']);
      const [{ kind, appModules, hotModules, topBlockers, leaks, throwers }] = JSON.parse(stdout).runtimes;
      assert.deepEqual([status, kind, appModules, hotModules, throwers], [1, runtime.kind, 3, 1, []]);
      assert.deepEqual(topBlockers, [{ module: '/main.js', cause: 'entry', blocks: 2 }]);
      assert.deepEqual(
        leaks.map(({ location }) => [location.file, location.line]),
        [['/src/leaky.js', 2]],
      );
    });
  });
}

describe('Open in Sources on Vite', () => {
  it("shows the user's own line of a file that is compiled, and keeps its breakpoints working", async (t) => {
    const running = await RunningApp.serve(t, withoutPlugin(vite), {
      'main.js': `import './clock.ts';`,
      'clock.ts': `type Tick = () => void;\n\n\nconst tick: Tick = () => {\n  document.title = 'ł';\n};\n\nsetInterval(tick as Tick, 1e6);\nObject.assign(window, { tick });\nHOT.accept();`,
    });
    const tab = (running.tab = await devTools.openTab(t, running.server.url));
    await connected(tab);
    const panel = await devTools.openPanel(tab);
    await running.save('clock.ts', (text) => `// Two lines\n// more.\n${text}`);
    await panel.click('Cleanup');
    await panel.leaveBy(
      'clock.ts:8',
      'main',
      async () => (await panel.lineAtCursor('/clock.ts')) === 'setInterval(tick as Tick, 1e6);',
    );
    assert.deepEqual(
      await tab.evaluate(
        () => Object.getOwnPropertySymbols(window).filter((each) => /anchor/.test(each.description)).length,
      ),
      0,
    );

    const scripts = await panel.scriptsBehindLine(7);
    assert.ok(
      scripts.some((url) => url.includes('/clock.ts?t=')),
      `Line 7 is bound to ${scripts}`,
    );
  });
});
