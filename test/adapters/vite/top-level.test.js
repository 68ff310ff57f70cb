import { expect } from 'chai';
import { lateExports, readsAtStart } from '../../../runtime/adapters/vite/top-level.ts';

const IMPORTS = `import Card, { a, b as c } from '/x.js';\n`;

describe('what a module reads as it loads', () => {
  for (const [code, names] of [
    ['export const Plugin = withInstall(Card);', ['default']],
    ['export const routes = [\n  { lazy: () => a, element: jsx(c) },\n];', ['b']],
    ['class Wide extends Card {}', ['default']],
    ['function show(Card) { return a; }\nshow(c);', ['b']],
    ['const store = { open() { a(); }, size: `${c}` };', ['b']],
    ['const f = (Card) => a + c;', []],
    ['export { Card, a };', []],
    ['const o = { a: 1, text: "c" }; o.Card; // a', []],
  ])
    it(`is [${names}] for ${code}`, () =>
      expect(readsAtStart(IMPORTS + code).map(({ name }) => name)).to.deep.equal(names));
});

describe('the exports that are not there before a module has run', () => {
  it('are its constants, its classes and a default that is no declared function', () => {
    const code =
      'export const a = 1; export function b() {} export class C {} export var d; export default wrap(C);';
    expect(lateExports(code)).to.deep.equal(['a', 'C', 'default']);
    expect(lateExports('export default  function Page() {}')).to.deep.equal([]);
  });
});
