import { expect } from 'chai';
import { diagnose } from '../../support/diagnosed.js';

describe('letter-case', () => {
  it('gives both spellings, and the importer', () => {
    const [{ message, evidence }, ...others] = diagnose({
      modules: { '/a.js': { unwatched: { by: 'letter-case', onDisk: '/A.js' } } },
    });
    expect([`${message} ${evidence}`.match(/\/a\.js .*\/A\.js.*by \/main\.js/)?.length, others]).to.eql([
      1,
      [],
    ]);
  });
});
