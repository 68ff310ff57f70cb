import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('reload-in-cycle', () => {
  it('lasts for as long as the cycle does', () => {
    const before = [
      update({
        outcome: 'reload',
        cause: { kind: 'failed-in-cycle', cycle: ['/a.js', '/b.js', '/a.js'], error: 'No' },
      }),
    ];
    const withImports = (ofA) =>
      found({ before, imports: { '/main.js': ['/b.js'], '/b.js': ['/a.js'], '/a.js': ofA } });
    expect([withImports(['/b.js']), withImports([])]).to.eql([['warning reload-in-cycle'], []]);
  });
});
