import { expect } from 'chai';
import { found, update } from '../../support/diagnosed.js';

describe('state-lost', () => {
  it('is a warning only where there is something to mend', () => {
    const remount = {
      kind: 'remounted',
      library: 'React',
      component: 'A',
      module: '/a.js',
      detail: null,
      inside: [],
    };
    const after = (reason) => found({ updates: [update({ observed: [{ ...remount, reason }] })] });
    expect(['unnamed', 'hooks-changed', 'always'].flatMap(after)).to.eql([
      'warning state-lost',
      'info state-lost',
      'info state-lost',
    ]);
  });
});
