import { expect } from 'chai';
import { ModuleIds } from '../../../runtime/adapters/webpack/module-ids.ts';
import { readableId } from '../../../runtime/adapters/webpack/module-names.ts';

const CSS_LOADER = './node_modules/css-loader/dist/cjs.js??ruleSet[1].rules[0].use[1]';

describe("ids for webpack's names", () => {
  const cases = {
    './src/a b.js': '/src/a b.js',
    './src/logo.svg?raw': '/src/logo.svg?raw',
    '../shared/a.js': '/../shared/a.js',
    '../../node_modules/a/node_modules/b/index.js': '/node_modules/a/node_modules/b/index.js',
    './node_modules/webpack-dev-server/client/index.js?port=1':
      '/node_modules/webpack-dev-server/client/index.js',
    '(browser)/./src/a.js': '/src/a.js',
    [`${CSS_LOADER}!./src/a.css`]: '/src/a.css',
    './src/page.js!lazy-compilation-proxy': '/src/page.js (lazy proxy)',
    'meteor/tracker': '/(external)/meteor/tracker',
    512: '/512',
    './src/pages lazy recursive ^\\.\\/.*$': '/src/pages (context)',
    'data:text/javascript,init("secret!")': '/(virtual)/data',
    'webpack/container/remote/basket/Button': '/(container)/remote/basket/Button',
    './src/my lazy page.js': '/src/my lazy page.js',
  };
  for (const [name, id] of Object.entries(cases))
    it(`${name} is ${id}`, () => expect(readableId(name)).to.equal(id));

  it('gives the plain id to the module that changes with a style, not to the one that injects it', () => {
    const inner = `${CSS_LOADER}!./a.css`;
    const ids = new ModuleIds({ m: { './a.css': `require(${JSON.stringify(inner)})`, [inner]: '' } });
    expect([ids.of('./a.css'), ids.of(inner)]).to.eql(['/a.css (wrapper)', '/a.css']);
  });

  it('leaves the plain id to a component whose styles are a module of the same file', () => {
    const styles = './A.svelte.0.css!=!./node_modules/svelte-loader/index.js?cssPath=0!./A.svelte';
    const ids = new ModuleIds({ m: { './A.svelte': `require(${JSON.stringify(styles)})`, [styles]: '' } });
    expect([ids.of(styles), ids.of('./A.svelte')]).to.eql(['/A.svelte (svelte-loader)', '/A.svelte']);
    expect([styles, './A.svelte'].map((name) => ids.describe(name))).to.eql([{ partOf: '/A.svelte' }, {}]);
  });

  it('tells a wrapper by its code, also if it was named before that had come', () => {
    const m = {};
    const ids = new ModuleIds({ m });
    ids.of('./a.css');
    m['./a.css'] = `require("${CSS_LOADER}!./a.css")`;
    expect(ids.describe('./a.css')).to.eql({ partOf: '/a.css', isWrapper: true });
  });

  it('keeps two modules of one file apart, and finds the name of each', () => {
    const ids = new ModuleIds({ m: { './a.js': '', './raw.js!./a.js': '', './unrun.js': '' } });
    expect([ids.of('./a.js'), ids.of('./raw.js!./a.js')]).to.eql(['/a.js', '/a.js (raw)']);
    expect(['/a.js (raw)', '/unrun.js', '/none.js'].map((id) => ids.nameOf(id))).to.eql([
      './raw.js!./a.js',
      './unrun.js',
      undefined,
    ]);
  });
});
