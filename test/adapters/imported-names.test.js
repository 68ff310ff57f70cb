import { expect } from 'chai';
import { importedNamesIn as inVite } from '../../runtime/adapters/vite/imported-names.ts';
import { importedNamesIn as inWebpack } from '../../runtime/adapters/webpack/imported-names.ts';

describe('the names that an importer takes', () => {
  it('are read from the imports of an ES module', () => {
    const cases = {
      'import a, { b as c, d } from "/x.js?t=1";': ['default', 'b', 'd'],
      'import { a } from "/x.json"; import "/x.js";': [],
      'import * as all from "/x.js"': ['*'],
      'export { a as b } from "/x.js"': ['a'],
      'export * from "/x.js"': ['*'],
      'const load = () => import("/x.js")': ['*'],
    };
    for (const [code, names] of Object.entries(cases)) expect(inVite(code, '/x.js'), code).to.eql(names);
    expect(inVite('import { a } from "/café.js"', '/caf%C3%A9.js')).to.eql(['a']);
  });

  it("are read from the uses of webpack's variable", () => {
    const imported = 'var _x__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(/*! ./x */ "./x.js");';
    const cases = {
      [`${imported} _x__WEBPACK_IMPORTED_MODULE_0__.a + _x__WEBPACK_IMPORTED_MODULE_0__["default"]`]: [
        'a',
        'default',
      ],
      [`${imported} log(_x__WEBPACK_IMPORTED_MODULE_0__)`]: ['*'],
      [imported]: [],
      'const x = __webpack_require__("./x.js");': ['*'],
      '__webpack_require__("./x.js");': [],
      '.then(__webpack_require__.bind(__webpack_require__, "./x.js"))': [],
    };
    for (const [code, names] of Object.entries(cases)) {
      expect(inWebpack(code, './x.js'), code).to.eql(names);
      expect(inWebpack(`eval(${JSON.stringify(`\n${code}`)})`, './x.js'), code).to.eql(names);
    }
  });
});
