import { expect } from 'chai';
import { ModuleIds } from '../../../runtime/adapters/turbopack/module-ids.ts';

const inApp = (path, details = '(ecmascript)') => `[project]/${path} [app-client] ${details}`;
const idsWith = (...names) => new ModuleIds(new Map(names.map((name) => [name, () => {}])));
const GENERATED = { origin: 'package', packageName: 'generated modules' };

describe("ids for Turbopack's names", () => {
  const cases = {
    [inApp('app/(shop)/[id]/page (old).tsx')]: '/app/(shop)/[id]/page (old).tsx',
    [inApp('lib/a.json.[json].cjs')]: '/lib/a.json',
    [inApp('ui/a.module.scss.module.css', '(css module)')]: '/ui/a.module.scss',
    [inApp('lib/a.js', '(ecmascript, async loader)')]: '/lib/a.js (async loader)',
    '[project]/lib/a.json (json) <export default as a>': '/lib/a.json (export default as a)',
    '[project]/public/a.png (static in ecmascript)': '/public/a.png (address)',
    '[next]/entry/page-loader.ts { PAGE => "[project]/pages/a.jsx [client] (ecmascript)" } [client] (ecmascript)':
      '/(next)/entry/page-loader.ts (for a.jsx)',
  };
  for (const [name, id] of Object.entries(cases)) it(name, () => expect(idsWith(name).of(name)).to.equal(id));

  it("gives a file's plain id to its own code, and puts what passes that on beneath it", () => {
    const [facade, locals] = [inApp('lib/index.js'), inApp('lib/index.js', '(ecmascript) <locals>')];
    const ids = idsWith(facade, locals);
    expect([facade, locals].map((name) => ids.of(name))).to.eql([
      '/lib/index.js (re-exports)',
      '/lib/index.js',
    ]);
    expect(ids.fileFactsOf(facade)).to.eql({ partOf: '/lib/index.js', isWrapper: true, ...GENERATED });
    expect(ids.fileFactsOf(locals)).to.eql({});
  });

  it("does not count the stub of a server action as the app's", () => {
    const stub = inApp('app/data:6cb4a8', '(ecmascript) <text/javascript>');
    expect(idsWith(stub).fileFactsOf(stub)).to.eql(GENERATED);
  });

  it('starts at the folder in which Next is installed', () => {
    const ids = idsWith(inApp('apps/web/node_modules/next/dist/client/index.js'));
    expect(['apps/web/lib/a.js', 'packages/ui/b.js'].map((path) => ids.of(inApp(path)))).to.eql([
      '/lib/a.js',
      '/../../packages/ui/b.js',
    ]);
  });
});
