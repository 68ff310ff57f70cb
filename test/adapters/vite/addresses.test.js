import { expect } from 'chai';
import { Addresses } from '../../../runtime/adapters/vite/addresses.ts';

const ROOT = 'http://localhost:3000/_nuxt/';
const addresses = new Addresses(new URL(ROOT), '/home/shop/app');

describe("the addresses of Vite's modules", () => {
  for (const [address, id, kind] of [
    ['pages/caf%C3%A9.vue?t=1700000000000', '/pages/café.vue', 'app'],
    ['Card.vue?t=1700000000000&vue&type=style', '/Card.vue?vue&type=style', 'app'],
    ['shop.json?import', '/shop.json', 'app'],
    ['.cache/deps/react-dom_client.js?v=1a2b', '/node_modules/react-dom/client', 'npm'],
    ['home/shop/node_modules/nuxt/entry.js', '/node_modules/nuxt/entry.js', 'npm'],
    ['@fs/home/shop/.svelte-kit/app.js', '/.svelte-kit/app.js', 'app'],
    ['@id/__x00__virtual:%23build%2Froutes.mjs', '/@id/virtual:#build/routes.mjs', 'virtual'],
  ])
    it(`gives ${address} the id ${id}`, () =>
      expect(addresses.nameOf(ROOT + address)).to.include({ id, kind }));

  it('leads from a linked stylesheet to the address of its module', () => {
    expect(addresses.of('/Card.vue?direct&vue&type=style', 5)).to.equal(`${ROOT}Card.vue?t=5&vue&type=style`);
  });

  it("takes a path from the project's folder or from the top of the disk, and no other", () => {
    const paths = ['app/main.js', '/home/shop/app/main.js', 'shop\\app\\main.js', '/other/main.js'];
    expect(paths.map((path) => addresses.idsOfPath(path))).to.deep.equal([
      ['/main.js'],
      ['/main.js'],
      ['/main.js'],
      [],
    ]);
  });
});
