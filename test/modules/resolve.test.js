import { expect } from 'chai';
import { resolve } from '../../runtime/modules/loader/resolve.ts';

const from = { id: '/src/app.ts', dynamicImports: [['alias', '/src/aliased.ts']] };
const other = { id: '/other.js', imports: [['lit', '/node_modules/lit/index.js']] };
const ids = [
  '/libs/x.js',
  '/src/pages/home.tsx',
  '/src/pages/index.ts',
  '/../shared/é a.js',
  '/node_modules/lit/html.js',
];
const known = new Map([from, other, ...ids.map((id) => ({ id }))].map((each) => [each.id, each]));

describe('resolving a computed specifier', () => {
  const cases = {
    '/libs/x.js': '/libs/x.js',
    '/libs/x': '/libs/x.js',
    '../libs/./x.js': '/libs/x.js',
    './pages/home.js': '/src/pages/home.tsx',
    './pages': '/src/pages/index.ts',
    '../../shared/é a': '/../shared/é a.js',
    alias: '/src/aliased.ts',
    lit: '/node_modules/lit/index.js',
    'lit/html': '/node_modules/lit/html.js',
  };
  for (const [specifier, id] of Object.entries(cases)) {
    it(`finds ${specifier}`, () => expect(resolve(specifier, from, known)).to.equal(id));
  }

  it('names what it looked for', () => {
    expect(() => resolve('../libs/y.js', from, known)).to.throw(/^Cannot find module '\/libs\/y.js'$/);
    expect(() => resolve('react', from, known)).to.throw("Cannot find module 'react'");
  });
});
