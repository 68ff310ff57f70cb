import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { describe, it } from 'node:test';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { compileScriptToData } from '../../bundler/script/compile-script.ts';
import { ModuleGraph } from '../../bundler/graph/module-graph.ts';
import { Resolver } from '../../bundler/files/resolver.ts';
import { CompileThread } from '../../bundler/graph/compile-thread.ts';
import { TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';

/** Compiles the first of `files`, and all that it leads to. */
async function compile(t, files, mode = 'development') {
  const app = new TempApp(t, files);
  const resolver = new Resolver(app.root, mode);
  const graph = new ModuleGraph(resolver, mode);
  const entry = resolver.targetOf(app.path(Object.keys(files)[0]));
  await graph.add([entry]);
  return {
    problems: graph.problems,
    entry: graph.versionOf(entry.id),
    ids: graph.versions.map(({ descriptor }) => descriptor.id).slice(1),
  };
}

describe('a problem names its file, line and code', () => {
  const cases = {
    'a syntax error': [{ 'a.js': '"é😀";\nlet = = 1;' }, '/a.js:2', /Unexpected|reserved/],
    'a name declared twice': [{ 'a.js': 'export let a;\n\nlet a;' }, '/a.js:3', /already been declared/],
    'a TypeScript syntax error': [{ 'a.ts': 'type A = 1;\n\nconst a: = 1;' }, '/a.ts:3', /Unexpected/],
    'an unclosed JSX tag': [{ 'a.tsx': '\nexport const a = <p></b>;' }, '/a.tsx:2', /closing tag/],
    'a missing import': [
      { 'a.ts': '// import "./b";\ninterface A {}\n\nimport "./b";' },
      '/a.ts:4',
      /^Cannot find module '\.\/b'\.$/,
    ],
    'a missing dynamic import': [
      { 'a.js': '\nif (false) import("/b.js");' },
      '/a.js:2',
      /Cannot find module '\/b\.js'/,
    ],
    'a missing package': [
      { 'a.js': 'require("@no/such/file")' },
      '/a.js:1',
      /Is the package @no\/such installed/,
    ],
    'a Node.js module': [{ 'a.js': 'import "node:fs"' }, '/a.js:1', /part of Node\.js/],
    'a name in another letter case': [
      { 'a.js': 'import "./Views/x.js"', 'views/x.js': '' },
      '/a.js:1',
      /"views" exists.*letter case/,
    ],
    'an accent in another encoding': [
      { 'a.js': 'import "./caf\u00e9"', 'cafe\u0301.js': '' },
      '/a.js:1',
      /encoding of an accent/,
    ],
    'a static import of an address': [
      { 'a.js': 'import "https://a.test/b.js"' },
      '/a.js:1',
      /await import\(\)/,
    ],
    'a worker that needs compiling': [
      { 'a.ts': 'type A = 1;\nnew Worker(new URL("./w.ts", import.meta.url))' },
      '/a.ts:2',
      /plain JavaScript/,
    ],
    'an unknown query': [{ 'a.js': 'import "./b.js?worker"', 'b.js': '' }, '/a.js:1', /\?url and \?raw/],
    'a trailing comma in JSON': [{ 'a.json': '{\n"a": 1,\n}' }, '/a.json:3', /^Invalid JSON/],
    'a stray word in JSON': [
      { 'a.json': '[\n1,\noops,\n2]' },
      '/a.json:3',
      /^Invalid JSON: Unexpected token 'o'$/,
    ],
    'bad CSS in an imported sheet': [
      { 'a.css': '@import "b.css";', 'b.css': 'a {}\n..b {}' },
      '/b.css:2',
      /class selector/,
    ],
    'a missing @import': [{ 'a.css': '\n@import "./b.css";' }, '/a.css:2', /Cannot find module/],
    'a missing url()': [
      { 'a.css': '\na { background: url(gone.png) }' },
      '/a.css:2',
      /Cannot find 'gone\.png'/,
    ],
  };
  for (const [name, [files, place, message]] of Object.entries(cases)) {
    // Other systems find a file whatever its case or the form of its accents.
    it(name, { skip: name.includes('another') && process.platform !== 'linux' }, async (t) => {
      const [problem] = (await compile(t, files)).problems;
      assert.equal(`${problem.file}:${problem.line}`, place);
      assert.match(problem.message, message);
      assert.match(problem.frame, new RegExp(`> +${problem.line} \\| \\S`));
    });
  }

  it('or else the cause', async (t) => {
    const messageOf = async (files) => (await compile(t, files)).problems[0].message;
    assert.match(
      await messageOf({ 'a.js': Buffer.from('\nlet caf\xe9;', 'latin1') }),
      /Line 2 is not valid UTF-8/,
    );
    assert.match(
      await messageOf({ 'a.js': 'import "./b.scss"', 'b.scss': '' }),
      /does not compile \.scss files/,
    );
  });
});

describe('a file as editors save it', () => {
  const samples = {
    'a.ts': 'export const text: string = `é\n😀`;\n',
    'a.json': '{\n"é": 1\n}\n',
    'a.css': 'a::after {\n  content: "é";\n}\n',
  };
  const saves = {
    BOM: (text) => `\uFEFF${text}`,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  };
  for (const [how, save] of Object.entries(saves)) {
    it(`gives the same code with ${how}`, async (t) => {
      for (const [name, text] of Object.entries(samples)) {
        const [clean, saved] = [await compile(t, { [name]: text }), await compile(t, { [name]: save(text) })];
        assert.equal(saved.entry.compiled.code, clean.entry.compiled.code);
      }
    });
  }

  it('may have its extension in capitals', async (t) => {
    const { problems, ids } = await compile(t, {
      'a.js': 'import "./B.JSON"; import "./C.PNG"',
      'B.JSON': '1',
      'C.PNG': 'png',
    });
    assert.deepEqual([problems, ids], [[], ['/B.JSON', '/C.PNG']]);
  });
});

describe('resolution', () => {
  const manifest = (fields) => JSON.stringify({ name: 'p', ...fields });
  const cases = {
    'paths from the root, indexes, and TypeScript by its .js name': [
      {
        'src/a.ts': 'import "/imports/x"; import "./views"; import "./b.js"',
        'imports/x.jsx': '',
        'src/views/index.ts': '',
        'src/b.ts': '',
      },
      ['/imports/x.jsx', '/src/views/index.ts', '/src/b.ts'],
    ],
    'the paths of tsconfig.json': [
      {
        'a.ts': 'import "@/b"',
        'src/b.ts': '',
        'tsconfig.json': '\uFEFF{ /* mine */ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      },
      ['/src/b.ts'],
    ],
    'exports, by condition': [
      {
        'a.js': 'import "p"; require("p")',
        'node_modules/p/package.json': manifest({
          exports: { node: './no.js', browser: { import: './es.js', require: './cjs.js' } },
        }),
        'node_modules/p/es.js': '',
        'node_modules/p/cjs.js': '',
      },
      ['/node_modules/p/es.js', '/node_modules/p/cjs.js'],
    ],
    'the browser field': [
      {
        'a.js': 'import "p"',
        'node_modules/p/package.json': manifest({
          main: 'server.js',
          browser: { './server.js': './client.js', fs: false },
        }),
        'node_modules/p/server.js': '',
        'node_modules/p/client.js': 'require("fs"); require("crypto")',
      },
      ['/node_modules/p/client.js', '/node_modules/.empty.js'],
    ],
    'only the branch that NODE_ENV takes': [
      {
        'a.js': 'module.exports = process.env.NODE_ENV === "production" ? require("./no") : require("./dev")',
        'dev.js': '',
      },
      ['/dev.js'],
    ],
    'no require that is guarded or is not the real one': [
      { 'a.js': 'try { require("./no") } catch {}\n(function (require) { require("./no") })' },
      [],
    ],
  };
  for (const [name, [files, expected]] of Object.entries(cases)) {
    it(`follows ${name}`, async (t) => {
      const { problems, ids } = await compile(t, files);
      assert.deepEqual([problems, ids], [[], expected]);
    });
  }
});

describe('source maps', () => {
  const source =
    'import { log } from "./b.js";\ninterface Unused {}\nenum Kind { A }\n\nexport function f(): void {\n  log(Kind.A);\n  throw new RangeError("here");\n}\n';
  for (const mode of ['development', 'production']) {
    it(`lead back to the user's line in ${mode}`, async (t) => {
      const { compiled } = (await compile(t, { 'a.ts': source, 'b.js': 'export const log = 1' }, mode)).entry;
      const lines = compiled.code.slice(0, compiled.code.indexOf('RangeError')).split('\n');
      const map = compiled.sourceMap();
      const { line } = originalPositionFor(new TraceMap(map), {
        line: lines.length,
        column: lines.at(-1).length,
      });
      assert.deepEqual([line, map.sourcesContent], [7, [source]]);
    });
  }
});

describe('a large app', () => {
  it(
    'compiles to the same code, and the same problems, on the compile thread',
    { skip: availableParallelism() < 2 },
    async (t) => {
      const names = Array.from({ length: 1500 }, (_, index) => `m${index}.ts`);
      const sourceOf = (index) => (index % 100 === 99 ? '\nlet = = 1' : `export const a: number = ${index};`);
      const files = {
        'a.js': names.map((name) => `import './${name}';`).join('\n'),
        ...Object.fromEntries(names.map((name, index) => [name, sourceOf(index)])),
      };
      const { problems, ids } = await compile(t, files);
      assert.deepEqual(
        problems.map(({ file, line }) => `${file}:${line}`),
        names.filter((_, index) => index % 100 === 99).map((name) => `/${name}:2`),
      );
      assert.equal(ids.length, 1485);

      const thread = new CompileThread();
      t.after(() => thread.stop());
      const options = {
        id: '/a.ts',
        extension: '.ts',
        mode: 'development',
        inPackage: false,
        readCompilerOptions() {},
      };
      const data = await until(async () => {
        const offers = Array.from({ length: 10 }, () => thread.offer(sourceOf(0), options));
        return (await Promise.all(offers))[0];
      });
      assert.equal(data.code, compileScriptToData(sourceOf(0), options).code);
    },
  );
});
