import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { minified } from '../../bundler/graph/compile-target.ts';
import { compileScript } from '../../bundler/script/compile-script.ts';
import { runApp, useBrowser } from '../support/app-page.js';
import { SEED } from '../support/graphs.js';

// Each program runs three times in one page: as the browser's own ES modules, and through our compiler and
// loader for development and for production. All three must log the same.

const browser = useBrowser();

function compile(sources, mode) {
  const modules = Object.entries(sources).map(async ([id, source]) => {
    const plain = await compileScript({ id, source, mode, extension: '.mjs', inPackage: false });
    const { code, format, requests } = mode === 'production' ? await minified(plain) : plain;
    const imports = requests
      .filter(({ kind }) => kind === 'imports')
      .map(({ specifier }) => [specifier, specifier]);
    return { code, descriptor: { id, hash: id, format, imports } };
  });
  return Promise.all(modules);
}

/** Runs in the page. */
async function runEachWay(sources, compiledWays) {
  const observe = async (start) => {
    const lines = [];
    globalThis.log = (...values) => void lines.push(values.map(String).join(' '));
    globalThis.attempt = (read) => {
      try {
        return read();
      } catch (error) {
        return error.name;
      }
    };
    const outcome = await start().then(Object.keys, (error) => [error.name]);
    // A failure ends the import while other modules still wait for their microtasks.
    await new Promise((resolve) => setTimeout(resolve));
    return [...lines, `outcome: ${outcome}`];
  };

  const urls = Object.entries(sources).map(([id, source]) => [
    id,
    URL.createObjectURL(new Blob([source], { type: 'text/javascript' })),
  ]);
  const importMap = JSON.stringify({ imports: Object.fromEntries(urls) });
  document.head.append(
    Object.assign(document.createElement('script'), { type: 'importmap', textContent: importMap }),
  );
  const results = [await observe(() => import(urls[0][0]))];

  const { loader } = globalThis[Symbol.for('hotscope.runtimes')][0].handle;
  for (const modules of compiledWays) {
    for (const { descriptor, code } of modules) {
      loader.instances.delete(descriptor.id);
      loader.descriptors.set(descriptor.id, descriptor);
      loader.factories.set(descriptor.hash, (0, eval)(`(${code})`));
    }
    results.push(await observe(() => loader.import(urls[0][0])));
  }
  return results;
}

let programs = 0;

/** `files` name each other as '@name'. An import map cannot be changed, so each program gets names of its own. */
async function compareWithNative(tab, files, { modes = ['development', 'production'] } = {}) {
  const prefix = `p${++programs}-`;
  const sources = Object.fromEntries(
    Object.entries(files).map(([name, text]) => [prefix + name, text.replaceAll("'@", `'${prefix}`)]),
  );
  const [native, ...ours] = await tab.evaluate(
    runEachWay,
    sources,
    await Promise.all(modes.map((mode) => compile(sources, mode))),
  );
  ours.forEach((lines, index) => assert.deepEqual({ [modes[index]]: lines }, { [modes[index]]: native }));
  return native;
}

const PROGRAMS = {
  'live bindings, also through re-exports': {
    main: `import { n, up } from '@a'; import * as b from '@b'; log(n); up(); log(n, b.n, b.renamed, b.all.n, attempt(() => { n = 5 }), attempt(() => { b.n = 5 }))`,
    a: 'export let n = 1; export const up = () => n++',
    b: `export * from '@a'; export { n as renamed } from '@a'; export * as all from '@a'`,
  },
  'hoisting and the dead zone across a cycle': {
    main: `log('main'); import '@a'; import { c } from '@c'; export function early() { return c } export let late = 1; export var old = 1; export default function () {}`,
    a: `import hoisted, { early, late, old } from '@main'; log(attempt(early), attempt(() => late), old, hoisted.name)`,
    c: 'export const c = 3',
  },
  'names that clash in export *': {
    main: `import * as all from '@all'; log(Object.keys(all), all.same, all.own, all[Symbol.toStringTag], Object.getPrototypeOf(all))`,
    all: `export * from '@a'; export * from '@b'; export * from '@all'; export const own = 'mine'`,
    a: `export const clash = 1, own = 1, same = 1; export default 1`,
    b: `export const clash = 2; export { same } from '@a'`,
  },
  'one binding or namespace that comes by two ways': {
    main: `import { ns, same, alias } from '@all'; import * as x from '@x'; log(ns === x, same === x, alias)`,
    all: `export * from '@a'; export * from '@b'`,
    a: `export * as ns from '@x'; export * as same from '@x'; export { one as alias } from '@x'`,
    b: `export * as ns from '@x'; import * as same from '@x'; export { same }; export { two as alias } from '@x'`,
    x: 'const v = 1; export { v as one, v as two }',
  },
  'reflection on a namespace': {
    main: `import * as own from '@main'; export * from '@a';
      const describe = (name) => JSON.stringify(Object.getOwnPropertyDescriptor(own, name));
      log(attempt(() => describe('late')), attempt(() => Object.keys(own)), 'late' in own, Reflect.ownKeys(own).map(String));
      export let late = 1; late++;
      log(describe('late'), describe(Symbol.toStringTag), describe('__esModule'), own.__esModule, Object.isExtensible(own));
      log([{}, { value: 2 }, { value: 3 }, { writable: false }, { get() {} }].map((each) => Reflect.defineProperty(own, 'late', each)));
      log(Reflect.defineProperty(own, 'other', {}), Reflect.set(own, 'late', 2), Reflect.deleteProperty(own, 'late'), Reflect.deleteProperty(own, 'other'));
      log(Reflect.setPrototypeOf(own, {}), Reflect.setPrototypeOf(own, null), attempt(() => Object.freeze(own)), JSON.stringify({ ...own }))`,
    a: 'export var b, A',
  },
  'import.meta, and the name of an anonymous default': {
    main: `import a from '@a'; import b from '@b'; log(a.name, b.name, Object.getPrototypeOf(import.meta), import.meta === (() => import.meta)())`,
    a: 'export default class {}',
    b: 'export default (function () {})',
  },
  'a name that is not exported': { main: `import { nope } from '@a'; log(nope)`, a: 'export const yes = 1' },
  'every form of default export': {
    main: `import a from '@a'; import b from '@b'; import c from '@c'; import d from '@d'; import e from '@e'; import f from '@f'; log(a.name, b.name, c.name, d, typeof e, f)`,
    a: 'export default class {}\n(0)',
    b: 'export /* c */ default (() => {});',
    c: 'export default async function* /* c */ () {}',
    d: `import { x } from '@x'\nexport default x`,
    e: 'export default function named() {}',
    f: 'export default (1, await 2) // end',
    x: 'export const x = 7',
  },
  'imports that are shadowed, called, tagged, constructed and used in shorthand': {
    main: `import { f, K, v, "a b" as spaced } from '@a'
      const first = 1
      f()
      log(f(), (f)(), f\`\`, f?.(), new K().kind, JSON.stringify({ v, [v]: v }), { v: 1 }.v, spaced, this, first)
      if (first) f(); else f()
      await import('data:text/javascript,', void log(v));
      class Fields { static { log(v) } a = v; #b = v; static has = #b in new Fields() && v }; log(new Fields().a, Fields.has)
      function shadow(v, { f = v } = {}) { { let K = 2; log(v, f, K) } try { throw 1 } catch (K) { log(K) } return typeof spaced; var spaced }
      log(shadow('param'), (class v { static f = typeof v; f() {} }).f)
      v: for (const { v: w = v } of [{}]) { log(w); break v }
      switch (v) { default: let v = 'case'; log(v) }
      log(((a = v) => { var v = 'body'; return a + v })(), (function f() { return typeof f })(), class { static { var v } static k = v }.k)
      for (let v = 0; v < 1; v++) log(v); { function K() {} log(typeof K) }
      const $hs = 'mine', module = 'mine', require = 'mine', exports = 'mine'; log($hs, module, require, exports)
      export const { x, y: [z = v] = [] } = { x: 1 }; export { v as "c d", z as __proto__ }`,
    a: `export function f() { return this === undefined } export class K { kind = 'K' } export const v = 'v'; export { v as "a b" }`,
  },
  'top-level await in every position': {
    main: `#!/usr/bin/env node\nimport { a } from '@a'; import '@b'; log('main', a)`,
    a: `import { v } from '@b'\nexport let a = await await v\nawait(a += await v)\nfor await (const n of [1]) log(n)\ntry { await Promise.reject(2) } catch (error) { log(error) }`,
    b: `export const v = 1; log('b')`,
  },
};

/** Modules that import each other at random, cycles included, and log what they can see of each other. */
const anyProgram = fc.integer({ min: 1, max: 6 }).chain((size) => {
  const module = fc.record({
    imports: fc.uniqueArray(fc.nat({ max: size - 1 }), { maxLength: 3 }),
    stars: fc.uniqueArray(fc.nat({ max: size - 1 }), { maxLength: 1 }),
    awaits: fc.constantFrom(0, 0, 0, 1, 3),
    throws: fc.nat({ max: 11 }).map((roll) => roll === 7),
  });
  return fc
    .array(module, { minLength: size, maxLength: size })
    .map((modules) =>
      Object.fromEntries(modules.map((each, index) => [`m${index}`, writeModule(each, index)])),
    );
});

function writeModule({ imports, stars, awaits, throws }, own) {
  const look = imports.map(
    (other) =>
      `log(${own}, attempt(() => a${other}), attempt(bump${other}), attempt(() => ns${other}.value${other}), Reflect.ownKeys(ns${other}).filter((key) => /^value/.test(String(key))));`,
  );
  return [
    ...imports.map(
      (other) =>
        `import { value${other} as a${other}, default as bump${other} } from '@m${other}'; import * as ns${other} from '@m${other}';`,
    ),
    ...stars.map((other) => `export * from '@m${other}';`),
    `log(${own}, 'starts');`,
    ...look,
    `export let value${own} = ${own * 10};`,
    `export default function () { return ++value${own}; }`,
    'await 0;'.repeat(awaits),
    ...look,
    throws ? 'if (globalThis.log) throw new RangeError();' : '',
  ].join('\n');
}

describe("our modules behave as the browser's own", () => {
  it('in programs written to be hard', async (t) => {
    const { tab } = await runApp(t, browser(), { 'main.js': '' }, { agent: false });
    for (const [name, files] of Object.entries(PROGRAMS)) {
      // A build refuses a missing export before anything runs, and its minifier renames functions.
      const options = /not exported|default export/.test(name) ? { modes: ['development'] } : {};
      await t.test(name, async () => {
        const lines = await compareWithNative(tab, files, options);
        assert.equal(lines.at(-1).endsWith('Error'), name.includes('not exported'), lines.join('\n'));
      });
    }
  });

  it('in random programs', async (t) => {
    const { tab } = await runApp(t, browser(), { 'main.js': '' }, { agent: false });
    const property = fc.asyncProperty(
      anyProgram,
      async (files) => void (await compareWithNative(tab, files)),
    );
    await fc.assert(property, { seed: SEED, numRuns: 250 });
  });
});
