import { expect } from 'chai';
import { found, stale, update } from '../../support/diagnosed.js';

describe('store-created-again', () => {
  it('is for a store that an importer keeps', () => {
    expect(found({ updates: [update({ observed: [stale('store')] })] })).to.eql([
      'error store-created-again',
    ]);
  });

  it('is an info where every importer has the new one', () => {
    const made = { kind: 'store-created', module: '/a.js', name: 'word' };
    const after = (...observed) => found({ updates: [update({ observed })] });
    expect([after(made), after(made, stale('store'))]).to.eql([
      ['info store-created-again'],
      ['error store-created-again'],
    ]);
  });
});
