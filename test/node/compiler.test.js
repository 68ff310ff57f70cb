import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { compile, MODES } from '../support/compile.js';
import { wasmModule } from '../support/wasm.js';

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
    'a fault in what a worker imports': [
      {
        'a.js': 'new Worker(new URL("./w.ts", import.meta.url))',
        'w.ts': 'import "./b"',
        'b.js': '\nimport "./c"',
      },
      '/b.js:2',
      /Cannot find module '\.\/c'/,
    ],
    'a missing worker': [
      { 'a.js': '\nnew Worker(new URL("w", import.meta.url))' },
      '/a.js:2',
      /Cannot find 'w'/,
    ],
    'an unknown query': [
      { 'a.js': 'import "./b.js?init"', 'b.js': '' },
      '/a.js:1',
      /\?url, \?raw and \?worker/,
    ],
    'import.meta.glob': [
      { 'a.ts': 'type A = 1;\nimport.meta.glob("./*.js")' },
      '/a.ts:2',
      /import\.meta\.glob is undefined.*Name each file/,
    ],
    'an invalid regular expression': [
      { 'a.js': '/(?i:a)(?<b>c)|(?<b>d)/;\n/(/' },
      '/a.js:2',
      /Unterminated group/,
    ],
    'import.meta.resolve': [{ 'a.js': '\nimport.meta.resolve("./b")' }, '/a.js:2', /new URL/],
    'require.context': [{ 'a.js': '\nrequire.context("./")' }, '/a.js:2', /Name each file/],
    'a deferred import': [{ 'a.js': '\nimport defer * as b from "./a.js"' }, '/a.js:2', /import defer/],
    'an unknown import attribute': [
      { 'a.js': '\nimport b from "./a.js" with { type: "text" }' },
      '/a.js:2',
      /\?raw/,
    ],
    'sloppy code in an .mjs file': [{ 'a.mjs': '\nwith (a) b' }, '/a.mjs:2', /with/],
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
    const starts = (file) => `new Worker(new URL("./${file}", import.meta.url))`;
    assert.match(
      await messageOf({ 'a.js': starts('w.js'), 'w.js': 'import "./w.css"', 'w.css': '' }),
      /worker \/w\.js imports this stylesheet/,
    );
    assert.match(
      await messageOf({ 'a.js': starts('v.js'), 'v.js': starts('w.js'), 'w.js': starts('v.js') }),
      /start each other.*\/v\.js → \/w\.js → \/v\.js/,
    );
    assert.match(await messageOf({ 'a.wasm': 'text' }), /cannot read this WebAssembly.*\?url/);
    assert.match(await messageOf({ 'a.wasm': wasmModule('env') }), /Cannot find module 'env'.*\?url/);
  });
});

describe('a warning names the line, and what to write', () => {
  const cases = {
    'if (import.meta.hot) import.meta.hot.accept()': /import\.meta\.hot is undefined.*module\.hot/,
    'log(import.meta.dirname)': /new URL/,
    'log(import.meta.env.VITE_KEY)': /VITE_KEY is undefined/,
    'const { DEV, VITE_KEY } = import.meta.env; log(DEV, VITE_KEY)': /VITE_KEY is undefined/,
    'log(process.env.API)': /no process\.env\.API/,
    'eval("a")': /cannot see this module's imports/,
    'try { await import("absent") } catch {}': /Cannot find module 'absent'.*when it runs/,
    'import("./absent.js").catch(log)': /Cannot find module.*when it runs/,
    'new URL("./absent.png", import.meta.url)': /Cannot find '\.\/absent\.png'/,
    'new URL(`./${name}.png`, import.meta.url)': /whole path is written out/,
    'new Worker("./w.js")': /not in public\/.*new URL/,
    'new Worker(import.meta.url)': /Nothing is served/,
    'navigator.serviceWorker.register(new URL("./w.js", import.meta.url))': /Put it in public/,
  };
  for (const [code, message] of Object.entries(cases)) {
    it(code, async (t) => {
      const { problems, warnings } = await compile(t, { 'a.ts': `type A = 1;\n\n${code}`, 'w.js': '' });
      assert.deepEqual([problems, warnings.map(({ file, line }) => `${file}:${line}`)], [[], ['/a.ts:3']]);
      assert.match(warnings[0].message, message);
    });
  }

  it('but not of code that works, that never runs, or that is a package', async (t) => {
    const { problems, warnings } = await compile(t, {
      'a.js': `import 'p';
        new Worker('/w.js'); new URL('.', import.meta.url); new URL('api/books', import.meta.url);
        ((process) => process.env.API)(fake);
        if (import.meta.env.PROD) import.meta.glob('*');`,
      'public/w.js': '',
      'node_modules/p/index.js': 'import.meta.hot?.accept(process.env.API); import("absent")',
    });
    assert.deepEqual([problems, warnings], [[], []]);
  });
});

for (const mode of MODES) {
  describe(`in ${mode}`, () => {
    const resultOf = async (t, files) => {
      const { problems, run } = await compile(t, files, mode);
      assert.deepEqual(problems, []);
      return (await run()).default;
    };

    it('import.meta.env has the mode, and rules out imports', async (t) => {
      const DEV = mode === 'development';
      const result = await resultOf(t, {
        'a.js': `const { env } = import.meta
          import.meta.env.toString()
          if (import.meta.env.${DEV ? 'PROD' : 'DEV'}) await import('./absent.js');
          export default [import.meta.env.DEV, import.meta.env?.PROD, import.meta.env['MODE'], import.meta.env, env]`,
      });
      const env = { DEV, PROD: !DEV, MODE: mode, SSR: false, BASE_URL: '/base/' };
      assert.deepEqual(result, [DEV, !DEV, mode, env, env]);
    });

    it('a guarded import of what is not there rejects when it runs', async (t) => {
      const code = 'let message; try { await import("absent") } catch (error) { message = error.message }';
      assert.equal(
        await resultOf(t, { 'a.js': `${code} export default message` }),
        "Cannot find module 'absent'",
      );
    });

    it("new URL finds a file beside the module, and then a package's", async (t) => {
      const paths = await resultOf(t, {
        'a.js': `import.meta.url = 'http://app.test/a.js';
          export default [
            new URL('p/own%20file.txt?v=1#top', import.meta.url),
            new URL('p/font', import.meta.url),
            new URL('p/viewer.mjs', import.meta.url),
            new URL('api/books', import.meta.url),
          ].map(({ href }) => href.replace(/^.*assets.\\w+/, ''))`,
        'p/own file.txt': '',
        'node_modules/p/package.json': '{ "exports": { "./font": "./f.woff2", "./*": "./*" } }',
        'node_modules/p/f.woff2': '',
        'node_modules/p/viewer.mjs': 'export default 1',
      });
      assert.deepEqual(paths, [
        '/own%20file.txt?v=1#top',
        '/f.woff2',
        '/viewer.js',
        'http://app.test/api/books',
      ]);
    });
  });
}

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
  for (const mode of MODES) {
    it(`lead back to the user's line in ${mode}`, async (t) => {
      const { compiled } = (await compile(t, { 'a.ts': source, 'b.js': 'export const log = 1' }, mode)).entry;
      const lines = compiled.code.slice(0, compiled.code.indexOf('RangeError')).split('\n');
      const map = await compiled.sourceMap();
      const { line } = originalPositionFor(new TraceMap(map), {
        line: lines.length,
        column: lines.at(-1).length,
      });
      assert.deepEqual([line, map.sourcesContent], [7, [source]]);
    });
  }
});

describe('a large app', () => {
  it('has its modules, and its problems, in the order of its imports', async (t) => {
    const names = Array.from({ length: 600 }, (_, index) => `m${index}.ts`);
    const isBroken = (_, index) => index % 100 === 99;
    const { problems, ids } = await compile(t, {
      'a.js': names.map((name) => `import './${name}';`).join('\n'),
      ...Object.fromEntries(
        names.map((name, index) => [
          name,
          isBroken(name, index) ? '\nlet = = 1' : `export const a: number = ${index};`,
        ]),
      ),
    });
    assert.deepEqual(
      problems.map(({ file, line }) => `${file}:${line}`),
      names.filter(isBroken).map((name) => `/${name}:2`),
    );
    assert.deepEqual(
      ids,
      names.filter((name, index) => !isBroken(name, index)).map((name) => `/${name}`),
    );
  });
});
