import { expect } from 'chai';
import { found } from '../../support/diagnosed.js';

describe('fast-refresh-refused', () => {
  it('is a warning where the save reloads, and an info where an importer takes it', () => {
    const modules = { '/a.js': { refreshRefuses: [{ name: 'LIMIT', flaw: 'no-component' }] } };
    expect([found({ modules }), found({ modules, hot: { '/main.js': 'accept' } })]).to.eql([
      ['warning fast-refresh-refused'],
      ['info fast-refresh-refused'],
    ]);
  });
});
