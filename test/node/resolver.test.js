import assert from 'node:assert/strict';
import { rmSync, symlinkSync } from 'node:fs';
import { describe, it } from 'node:test';
import { Resolver } from '../../bundler/files/resolver.ts';
import { TempApp } from '../support/temp-app.js';

const NAMES =
  'first.js both.js both.ts typed.ts folder/index.js named.tsx named/index.js data.json a.js.ts target.js linked.ts';
const SPECIFIERS =
  'both both.js both.ts typed typed.js folder folder/ named named/ data data.json a.js linked Both.js none first.js?raw';

function outcome(resolver, specifier) {
  try {
    return resolver.resolve(specifier, `${resolver.root}/main.js`, 'import');
  } catch ({ message }) {
    return message;
  }
}

describe('a relative import from a folder that has been seen', () => {
  const appWith = (t, files) =>
    new TempApp(t, { ...Object.fromEntries(NAMES.split(' ').map((name) => [`lib/${name}`, ''])), ...files });

  for (const [what, settings] of [
    ['a plain package.json', { 'package.json': '{}' }],
    [
      'module suffixes',
      {
        'tsconfig.json': '{ "compilerOptions": { "allowJs": true, "moduleSuffixes": [".web", ""] } }',
        'lib/typed.web.ts': '',
      },
    ],
    [
      'a browser field',
      { 'package.json': '{ "browser": { "./lib/both.js": "./lib/target.js", "./lib/typed.ts": false } }' },
    ],
  ]) {
    it(`means what it would have meant as the first, with ${what}`, (t) => {
      const app = appWith(t, settings);
      symlinkSync(app.path('lib/target.js'), app.path('lib/linked.js'));
      symlinkSync(app.path('lib'), app.path('alias'), 'junction');
      const seasoned = new Resolver(app.root, 'development');
      for (const folder of ['lib', 'alias']) {
        assert.equal(outcome(seasoned, `./${folder}/first.js`).id, '/lib/first.js');
        for (const specifier of SPECIFIERS.split(' ').map((name) => `./${folder}/${name}`))
          assert.deepEqual(
            outcome(seasoned, specifier),
            outcome(new Resolver(app.root, 'development'), specifier),
            specifier,
          );
      }
    });
  }

  it('follows files that have come and gone', (t) => {
    const app = appWith(t, {});
    const resolver = new Resolver(app.root, 'development');
    assert.equal(outcome(resolver, './lib/both').id, '/lib/both.js');
    rmSync(app.path('lib/both.js'));
    app.write({ 'lib/typed.js': '' });
    resolver.forgetFileSystem();
    const ids = ['first', 'both', 'typed'].map((name) => outcome(resolver, `./lib/${name}`).id);
    assert.deepEqual(ids, ['/lib/first.js', '/lib/both.ts', '/lib/typed.js']);
  });
});
