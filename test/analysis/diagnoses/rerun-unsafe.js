import { expect } from 'chai';
import { found } from '../../support/diagnosed.js';

describe('rerun-unsafe', () => {
  const modules = { '/a.js': { registrations: [{ again: 'throws', action: 'defines the element <x-a>' }] } };

  it('is only for a module that a save would run again', () => {
    const when = (hot) => found({ modules, hot });
    expect([
      when({}),
      when({ '/main.js': 'accept' }),
      when({ '/main.js': 'accept', '/a.js': 'decline' }),
    ]).to.eql([[], ['warning rerun-unsafe'], []]);
  });
});
