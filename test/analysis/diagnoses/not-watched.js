import { expect } from 'chai';
import { diagnose, found } from '../../support/diagnosed.js';

describe('not-watched', () => {
  const unwatched = { by: 'setting', setting: 'server.watch.ignored', value: '**/*.js' };

  it('is one warning for a setting, and an error once a file under it has changed', () => {
    const modules = { '/main.js': { unwatched }, '/a.js': { unwatched } };
    expect(found({ modules })).to.eql(['warning not-watched']);
    const [problem] = diagnose({ modules, facts: [{ kind: 'missed-save', module: '/a.js', unwatched }] });
    expect(problem).to.include({ severity: 'error', module: '/a.js' });
  });

  it('says nothing of a package that nobody has edited', () => {
    expect(
      found({ modules: { '/a.js': { origin: 'npm', unwatched: { by: 'package', name: 'a' } } } }),
    ).to.eql([]);
  });
});
