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

describe('the leak finder, late in a start of hundreds of modules', () => {
  const early = Array.from({ length: 250 }, (_, index) => `early${index}.js`);
  async function leaksOf(t, files) {
    const main = [...early, ...Object.keys(files)].map((name) => `import './${name}';`).join('\n');
    const all = {
      ...Object.fromEntries(early.map((name) => [name, 'export {};'])),
      ...files,
      'main.js': main,
    };
    const { app, tab } = await runApp(t, browser(), all);
    await tab.update(() => app.touch('leaky.js'));
    return (await tab.runtime()).leaks.map(({ module, kind }) => `${module} ${kind}`);
  }

  it('follows a module of the app that replaces the timers', async (t) => {
    const leaks = await leaksOf(t, {
      'timers.js': 'let last = 0; window.setInterval = () => ++last; window.clearInterval = () => {};',
      'leaky.js': 'module.hot.accept(); setInterval(() => {}, 1000);',
    });
    assert.deepEqual(leaks, ['/leaky.js interval']);
  });

  it('knows a constructor with a lower-case name', async (t) => {
    const leaks = await leaksOf(t, {
      'emitter.js': `export function emitter() { this.all = []; }
        emitter.prototype.on = function (listener) { this.all.push(listener); };
        emitter.prototype.off = function (listener) { this.all = this.all.filter((each) => each !== listener); };`,
      'leaky.js': `import { emitter } from './emitter.js';
        module.hot.accept(); (window.bus ??= new emitter()).on(() => {});`,
    });
    assert.deepEqual(leaks, ['/leaky.js subscription']);
  });
});
