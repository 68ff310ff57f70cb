import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { CompilerProcess } from '../../bundler/compiler/compiler-process.ts';
import { LiveApp } from '../../bundler/dev/live-app.ts';
import { Routes } from '../../bundler/dev/routes.ts';
import {
  DEEPEST_CSS_NESTING,
  DEEPEST_NESTING,
  LONGEST_CHAIN,
  MOST_SOURCE_BYTES,
} from '../../bundler/limits.ts';
import { compile } from '../support/compile.js';
import { SEED } from '../support/graphs.js';
import { INDEX_HTML, TempApp } from '../support/temp-app.js';

const nested = (open, close, depth, core = '') => open.repeat(depth) + core + close.repeat(depth);

async function liveApp(t, files, prepare) {
  const folder = new TempApp(t, files);
  prepare?.(folder);
  const app = new LiveApp(folder.root);
  t.after(() => app.close());
  app.on('warning', assert.fail);
  await app.start();
  return app;
}

describe('the limits', () => {
  it('let through what is just within them', async (t) => {
    const { problems } = await compile(
      t,
      {
        'a.js': 'import "./b.ts"; import "./c.ts"; import "./d.css"',
        'b.ts': `export default ${nested('[', ']', DEEPEST_NESTING - 5)}`,
        'c.ts': `import { a } from "./e.js"; export default a${' + a'.repeat(LONGEST_CHAIN - 1)}`,
        'd.css': nested('a {', '}', DEEPEST_CSS_NESTING, 'color: red'),
        'e.js': 'export const a = "(((("',
      },
      'production',
    );
    assert.deepEqual(problems, []);
  });

  const cases = {
    'brackets, just past the limit': [
      '/a.js',
      nested('[', ']', DEEPEST_NESTING + 1),
      /more than 2,000 levels/,
      2,
    ],
    'brackets that overflow the parser': ['/a.js', nested('[', ']', 200_000), /more than 2,000 levels/, 2],
    'operators that overflow the parser': [
      '/a.js',
      `${'!'.repeat(500_000)}a`,
      /crashed on this file.*2,000 levels/,
      null,
    ],
    'a long sum': ['/a.js', `a${'+a'.repeat(LONGEST_CHAIN)}`, /more than 5,000 operands/, 2],
    'nested rules': ['/a.css', nested('a{', '}', 20_000), /more than 100 levels/, 2],
    'nested elements': ['/index.html', INDEX_HTML + '<div>'.repeat(200_000), /more than 2,000 levels/, 2],
  };
  for (const [name, [id, text, message, line]] of Object.entries(cases)) {
    it(`refuse ${name} by name, and the next save works`, async (t) => {
      const app = await liveApp(t, {
        'main.js': 'import "./a.js"; import "./a.css"',
        'a.js': '1',
        'a.css': 'a {}',
      });
      const before = await app.sourceOf(id);
      await app.replace(id, `\n${text}`);
      assert.deepEqual(
        app.problems.map((problem) => [problem.file, problem.line]),
        [[id, line]],
      );
      assert.match(app.problems[0].message, message);
      await app.replace(id, `${before} `);
      assert.deepEqual(app.problems, []);
    });
  }

  it('refuse a huge source file, but not a huge asset', async (t) => {
    const files = { 'main.js': 'import "./a.json"; import "./a.json?url"', 'a.json': '' };
    const app = await liveApp(t, files, (folder) =>
      truncateSync(folder.path('a.json'), MOST_SOURCE_BYTES + 1),
    );
    assert.deepEqual(
      app.problems.map(({ file }) => file),
      ['/a.json'],
    );
    assert.match(app.problems[0].message, /a\.json has 33 MB.*32 MB/);
  });
});

describe('a compiler process', () => {
  const job = (source) => ['rewriteScript', { id: '/a.js', source, extension: '.js', mode: 'development' }];

  it('blames a crash on the job that caused it, and does the others', async (t) => {
    const compiler = new CompilerProcess();
    t.after(() => compiler.stop());
    const sources = Array.from({ length: 120 }, (_, index) => (index === 70 ? '['.repeat(200_000) : 'a'));
    const outcomes = await Promise.allSettled(sources.map((source) => compiler.run(job(source))));
    assert.deepEqual(
      outcomes.flatMap(({ status }, index) => (status === 'rejected' ? index : [])),
      [70],
    );
  });

  it('gives up on a job that never ends', { skip: process.platform === 'win32' }, async (t) => {
    const compiler = new CompilerProcess(50);
    t.after(() => compiler.stop());
    compiler.start().kill('SIGSTOP');
    await assert.rejects(compiler.run(job('a')), /had not finished this file after/);
  });
});

describe('a mangled file', () => {
  const SOUND = {
    'index.html': `<meta charset=utf-8><link rel=stylesheet href="/a.css"><img srcset="a.svg 2x" style="b:url(a.svg)">${INDEX_HTML}`,
    'main.js': `#!/bin/x\nimport a, * as all from './a.tsx'; import { b as c } from './b.json' with { type: 'json' };
      export * as d from './c.cjs'; export default async function* () { yield await import('./a.module.css') }
      for await (const { e = c } of \`\${all.a}\`) if (import.meta.env.DEV) module.hot?.accept(a\`\`, { c }, /[/]/u);
      try { await new URL('./a.svg#a', import.meta.url) } catch {} export { c as "é" }`,
    'a.tsx': `enum A { b } export default <T,>(p: T) => <p {...p} a="&amp;">{A.b as number}</p>;
      export abstract class B<T> { @dec accessor c?: T; constructor(private d = 1) {} } namespace E { export let f }`,
    'b.json': '{ "b": [1, 2e3, null, "\\u00e9"] }',
    'c.cjs': 'with (a) exports.b = require("./b.json"), global.c = process.env.NODE_ENV; return',
    'a.css': `@import url("a.module.css") layer(a) print; :root { --a: url(a.svg); *zoom: 1 }
      @media (1px < width) { a:not(.b) > c { width: calc(50% - min(2px, 1em) * 3); color: rgb(from red r g b / 5%) } }`,
    'a.module.css':
      '.a { color: color-mix(in lch, red 10%, #00f) } .b { composes: a; & :global(.c) { top: 0 } }',
    'a.svg': '<svg/>',
  };
  const IDS = Object.keys(SOUND)
    .filter((name) => name !== 'a.svg')
    .map((name) => `/${name}`);
  const PIECES = [
    ...'()[]{}<>"\'`\\/*%@#;:,.=&-0 \n\0\u2028\ufeff😀',
    '/*',
    '${',
    '</',
    'import ',
    'export ',
    'await ',
    '1e999',
  ];

  /** Each edit cuts some text out, and puts in a piece, or text from elsewhere in the file. */
  const anyEdit = fc.record({
    at: fc.nat(),
    cut: fc.constantFrom(0, 0, 1, 3, 20),
    put: fc.oneof(fc.constantFrom('', ...PIECES), fc.nat()),
  });
  const mangle = (text, { at, cut, put }) => {
    const start = at % text.length;
    const added = typeof put === 'string' ? put : text.slice(put % text.length).slice(0, 12);
    return text.slice(0, start) + added + text.slice(start + cut);
  };

  it('gives code that parses, or a problem with a file of the app, and never stops the server', async (t) => {
    const app = await liveApp(t, SOUND);
    assert.deepEqual(app.problems, []);
    const outcomes = new Set();
    const saving = async (id, edits) => {
      await app.replace(id, edits.reduce(mangle, SOUND[id.slice(1)]));
      outcomes.add(app.problems.length > 0);
      for (const { file, message } of app.problems) {
        assert.ok(IDS.includes(file), file);
        assert.doesNotMatch(message, /crashed|Cannot read prop|is not a function|Cannot split|^$/);
      }
      for (const { compiled } of app.publisher.modules.values()) new Function(`(${compiled.code})`);
      await app.publisher.modules.get(id)?.compiled.sourceMap?.();
      new Routes(app, '/').renderPage();
      await app.replace(id, SOUND[id.slice(1)]);
      assert.deepEqual(app.problems, []);
    };
    const property = fc.asyncProperty(
      fc.constantFrom(...IDS),
      fc.array(anyEdit, { minLength: 1, maxLength: 3 }),
      saving,
    );
    await fc.assert(property, { seed: SEED, numRuns: Number(process.env.MANGLED_FILES ?? 150) });
    assert.equal(outcomes.size, 2);
  });
});
