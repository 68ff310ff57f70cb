import { expect } from 'chai';
import { readModuleText } from '../../../runtime/adapters/vite/from-page/module-text.ts';

const STATE =
  'const useState = __vite__cjsImport0_react["useState"]; const memo = __vite__cjsImport0_react["memo"];';
const DATES = 'const dayjs = __vite__cjsImport1_dayjs;';
const hashOf = (code) => readModuleText(code, 'http://localhost/a.js', '/a.js').hash;

describe("the hash of a module's code on Vite", () => {
  it('stays when the server declares its CommonJS imports in another order, or stamps an import', () => {
    expect(hashOf(`${STATE}${DATES}import "/b.json?import";one();`)).to.equal(
      hashOf(`${DATES}${STATE}import "/b.json?import&t=1700000000000";one();`),
    );
  });

  it('changes when the user moves a statement', () => {
    expect(hashOf(`${STATE}one();two();`)).not.to.equal(hashOf(`${STATE}two();one();`));
  });
});
