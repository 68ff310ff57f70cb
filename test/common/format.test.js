import { expect } from 'chai';
import fc from 'fast-check';
import { count, formatNumber, list } from '../../common/format.ts';

describe('the parts of sentences', () => {
  it('group digits as English does', () => {
    const agrees = (whole) => formatNumber(whole) === whole.toLocaleString('en');
    fc.assert(fc.property(fc.nat(), agrees), { seed: 1 });
    expect([0, 1, 1000].map((amount) => count(amount, 'leak'))).to.eql(['0 leaks', '1 leak', '1,000 leaks']);
  });

  it('name three items at most', () => {
    expect(['', 'a', 'ab', 'abc', 'abcd'].map((items) => list([...items]))).to.eql([
      '',
      'a',
      'a and b',
      'a, b and c',
      'a, b and 2 more',
    ]);
  });
});
