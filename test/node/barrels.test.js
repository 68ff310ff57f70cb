import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { compile, MODES } from '../support/compile.js';

function packageOf(sideEffects, files) {
  const all = { 'package.json': JSON.stringify({ sideEffects }), ...files };
  return Object.fromEntries(Object.entries(all).map(([name, text]) => [`node_modules/p/${name}`, text]));
}

const FILES = {
  'index.js': `
    export { default as a } from './a.js';
    import { b as inner } from './b.js'; export { inner as b };
    export * as all from './b.js';
    export * from './deep/index.js';
    export const own = 'own';`,
  'a.js': 'export default "a"',
  'b.js': 'export let b = 1; export const bump = () => b++',
  'deep/index.js': 'export * from "./c.js"; export * from "./d.js"; export * from "../index.js"',
  'deep/c.js': 'export const c = "c"',
  'deep/d.js': 'export const d = "d"',
};
const EVERY_FILE = Object.keys(FILES).sort();

for (const mode of MODES) {
  describe(`a barrel, in ${mode}`, () => {
    /** What `main` exports, and the package's files that it takes. */
    async function run(t, main, files = packageOf(false, FILES)) {
      const { problems, ids, run } = await compile(t, { 'main.js': main, ...files }, mode);
      assert.deepEqual(problems, []);
      const taken = ids.filter((id) => id.includes('/p/') && !id.includes('?only='));
      return [(await run()).default, taken.map((id) => id.replace('/node_modules/p/', '')).sort()];
    }

    it('brings only the modules whose names are read', async (t) => {
      assert.deepEqual(await run(t, 'import { a, c } from "p"; export default a + c'), [
        'ac',
        ['a.js', 'deep/c.js'],
      ]);
      assert.deepEqual(await run(t, 'import * as p from "p"; export default p.d'), ['d', ['deep/d.js']]);
      assert.deepEqual(await run(t, 'export { a as default } from "p"'), ['a', ['a.js']]);
    });

    it('keeps bindings live, and gives all importers the same module', async (t) => {
      const files = { ...packageOf(false, FILES), 'other.js': 'import { all } from "p"; all.bump()' };
      assert.deepEqual(await run(t, 'import { b } from "p"; import "./other.js"; export default b', files), [
        2,
        ['b.js'],
      ]);
    });

    it('is whole where more may be read, or the package promises nothing', async (t) => {
      const cases = {
        'import { own, a } from "p"; export default own + a': 'owna',
        'import * as p from "p"; export default Object.keys(p).join()': 'a,all,b,c,d,own',
        'import * as p from "p"; export default p.a + p.absent': 'aundefined',
        'import { a } from "p"; export default a + (await import("p")).d': 'ad',
        'import { a } from "p"; export default a + require("p").d': 'ad',
      };
      for (const [main, value] of Object.entries(cases))
        assert.deepEqual(await run(t, main), [value, EVERY_FILE], main);
      const main = 'import { a } from "p"; export default a';
      assert.deepEqual(await run(t, main, packageOf(undefined, FILES)), ['a', EVERY_FILE]);
    });

    it('still runs what it imports for an effect', async (t) => {
      const files = packageOf(['setup.js'], {
        'index.js':
          'import "./bare.js"; export * from "./lib/setup.js"; export * from "./a.js"; export * from "./b.js"',
        'bare.js': '',
        'lib/setup.js': 'export const ready = true',
        'a.js': 'export const a = 1',
        'b.js': 'export const b = 2',
      });
      assert.deepEqual(await run(t, 'export { a as default } from "p"', files), [
        1,
        ['a.js', 'bare.js', 'lib/setup.js'],
      ]);
    });

    it('is not given in part to a computed import()', async (t) => {
      const main =
        'import { a } from "p"; export default a + await import(String("p")).catch((error) => error.code)';
      assert.equal((await run(t, main))[0], 'aMODULE_NOT_FOUND');
    });

    it("is left out of lodash-es's debounce, which runs", async (t) => {
      const { ids, run } = await compile(
        t,
        { 'a.js': 'export { debounce as default } from "lodash-es"' },
        mode,
      );
      assert.ok(ids.length < 20, ids.join());
      const debounced = (await run()).default(() => 'called', 1000);
      assert.deepEqual([debounced(), debounced.flush()], [undefined, 'called']);
    });
  });
}

describe('a name that is newly imported from a barrel', () => {
  it('changes the hash of no other module', async (t) => {
    const hashesFor = async (names) => {
      const files = {
        'main.js': `import "./other.js"; export { ${names} } from "p"`,
        'other.js': 'export { a } from "p"',
      };
      const { versions } = await compile(t, { ...files, ...packageOf(false, FILES) }, 'production');
      return new Map(versions.map(({ descriptor }) => [descriptor.id, descriptor.hash]));
    };
    const [before, after] = [await hashesFor('b'), await hashesFor('b, c')];
    assert.deepEqual(
      [...before].filter(([id, hash]) => after.has(id) && after.get(id) !== hash).map(([id]) => id),
      ['/main.js'],
    );
  });
});
