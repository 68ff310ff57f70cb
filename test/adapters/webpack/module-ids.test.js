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
  };
  for (const [name, id] of Object.entries(cases))
    it(`${name} is ${id}`, () => expect(readableId(name)).to.equal(id));

  it('gives the plain id to the module that changes with a style, not to the one that injects it', () => {
    const inner = `${CSS_LOADER}!./a.css`;
    const ids = new ModuleIds({ m: { './a.css': `require(${JSON.stringify(inner)})`, [inner]: '' } });
    expect([ids.of('./a.css'), ids.of(inner)]).to.eql(['/a.css (wrapper)', '/a.css']);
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
