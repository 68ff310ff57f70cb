import { expect } from 'chai';
import { found } from '../../support/diagnosed.js';

describe('two-addresses', () => {
  const withCopy = (id, size = 100) =>
    found({
      imports: { '/main.js': ['/a.js', id], '/a.js': [], [id]: [] },
      modules: { '/a.js': { size: 100 }, [id]: { size } },
    });

  it('finds a query and another letter case', () => {
    expect([withCopy('/a.js?v=2'), withCopy('/A.js')]).to.eql([
      ['error two-addresses'],
      ['error two-addresses'],
    ]);
  });

  it("is not for a file's part, or for another file of nearly the same name", () => {
    expect([withCopy('/a.js?raw'), withCopy('/A.js', 140)]).to.eql([[], []]);
  });
});
