import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runApp, useBrowser } from '../support/app-page.js';

const browser = useBrowser();

const hotModule = (name) =>
  `module.hot.accept();\nmodule.hot.dispose(() => {});\n(window.ran ??= []).push('${name}');\n// ${'-'.repeat(400_000)}`;

describe('a first bundle of several megabytes', () => {
  it("comes in parts that run as one, each with the map to the user's lines", async (t) => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const files = Object.fromEntries(names.map((name) => [`${name}.js`, hotModule(name)]));
    const main = names.map((name) => `import './${name}.js';`).join('');
    const requests = [];
    const prepare = (page) => page.on('request', (request) => requests.push(request.url()));
    const { tab } = await runApp(t, browser(), { ...files, 'main.js': main }, { prepare });
    assert.deepEqual(await tab.until('window.ran'), names);
    assert.equal(requests.filter((url) => /bundles\/.*\.js$/.test(url)).length, 4);
    assert.deepEqual(
      requests.filter((url) => url.includes('@hotscope/modules')),
      [],
    );
    for (const id of ['/a.js', '/f.js']) {
      const [{ location }] = (await tab.module(id)).disposeHandlers;
      assert.deepEqual([location.file, location.line], [id, 2]);
    }
  });
});
