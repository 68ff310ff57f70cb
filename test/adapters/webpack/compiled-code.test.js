import { expect } from 'chai';
import { linesAddedBefore } from '../../../runtime/adapters/webpack/factory-code.ts';
import { importCallsIn } from '../../../runtime/adapters/webpack/import-calls.ts';
import { SourcePaths } from '../../../runtime/adapters/webpack/source-paths.ts';
import { onlyFileFor } from '../../../runtime/adapters/webpack/stylesheet-files.ts';

describe('the dynamic imports in a factory', () => {
  const load = (chunk) => `__webpack_require__.e(/*! import() */ "${chunk}")`;
  const code = `a = () => Promise.all([${load('vendor')}, ${load('a')}]).then(__webpack_require__.bind(__webpack_require__, /*! ./a */ "./a.js"));
    b = () => [${load('b')}.then(() => __webpack_require__.t("./b.json", 19)), 1];`;
  const calls = [
    { module: './a.js', chunks: ['vendor', 'a'] },
    { module: './b.json', chunks: ['b'] },
  ];

  it('are found with their chunks', () => expect(importCallsIn(code)).to.eql(calls));

  it('are found in evaluated code', () =>
    expect(importCallsIn(`() => {\neval(${JSON.stringify(code)});\n}`)).to.eql(calls));
});

describe('the lines that a bundler adds', () => {
  const code = [
    '{__webpack_require__.r(__webpack_exports__);',
    '__webpack_require__.d(__webpack_exports__, {',
    '  a: () => (a)',
    '});',
    '/* import */ var _b = __webpack_require__("./b.js");',
    'start(() => {',
    '});',
    '/* harmony default export */ const __WEBPACK_DEFAULT_EXPORT__ = 1;',
    'const a = 1;',
  ].join('\n');

  it("are those above the module's own", () =>
    expect([6, 9].map((line) => linesAddedBefore(line, code))).to.eql([5, 5]));
});

describe("a source's address", () => {
  const files = new Set(['/src/a.js', '/src/b.js', '/index.js', '/../shared/c.js']);
  const ids = { allFiles: () => files, hasFile: (id) => files.has(id) };

  for (const root of ['webpack://@shop/app', 'http://localhost/home/me/shop']) {
    it(`gives the file below ${root}`, () => {
      const paths = new SourcePaths(ids);
      paths.learn(['/src/a.js', '/src/b.js', '/lib/index.js'].map((file) => root + file));
      const fileOf = (path) => paths.fileOf(root + path);
      expect(['/src/a.js?1f2e', '/lib/index.js', '/node_modules/x/src/a.js'].map(fileOf)).to.eql([
        '/src/a.js',
        '/lib/index.js',
        '/node_modules/x/src/a.js',
      ]);
      expect(paths.addressOf('/src/b.js')).to.equal(`${root}/src/b.js`);
      expect(paths.fileOf(paths.addressOf('/../shared/c.js'))).to.equal('/../shared/c.js');
    });
  }
});

describe('the file behind a stylesheet that does not mark its files', () => {
  const sheet = (card, main) => ({ text: `.card-x1 {\n  top: ${card};\n}\n\nmain {\n  top: ${main};\n}\n` });
  const classes = new Map(Object.entries({ '/card.module.css': ['card-x1'], '/a.css': [] }));

  it('is the one whose class changed, or else the only plain one', () =>
    expect([sheet(1, 0), sheet(0, 1)].map((after) => onlyFileFor(sheet(0, 0), after, classes))).to.eql([
      '/card.module.css',
      '/a.css',
    ]));

  it('is not chosen among several', () =>
    expect(onlyFileFor(sheet(0, 0), sheet(0, 1), new Map([...classes, ['/b.css', []]]))).to.equal(undefined));
});
