import { expect } from 'chai';
import { diagnose, found, update, VITE } from '../../support/diagnosed.js';

describe('stale-store', () => {
  const updates = [
    update({ observed: [{ kind: 'not-taken', what: 'pinia-store', module: '/a.js', name: 'useCart' }] }),
    update(),
  ];

  it('offers acceptHMRUpdate on Vite alone, and lasts until a reload', () => {
    expect(diagnose({ updates, info: VITE })[0].fix).to.include('acceptHMRUpdate(useCart, import.meta.hot)');
    expect(diagnose({ updates })[0].fix).to.include('module.hot.decline()');
    expect(found({ before: updates })).to.eql([]);
  });
});
