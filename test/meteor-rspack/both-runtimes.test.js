import assert from 'node:assert/strict';
import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { describe, it } from 'node:test';
import { PACKAGE_ROOT } from '../../common/node/package-root.ts';
import { MeteorApp } from '../meteor/meteor-app.js';
import { AppPage, useBrowser } from '../support/app-page.js';
import { TempApp } from '../support/temp-app.js';
import { until } from '../support/until.js';

// Needs a real Meteor 3.4 or later, and in METEOR_RSPACK_APP a React app of that release with its packages installed.
// A copy of it is run, with these files.

const FILES = {
  'rspack.config.js': `const { defineConfig } = require('@meteorjs/rspack');
    const { HotscopePlugin } = require('hotscope/rspack');
    module.exports = defineConfig((Meteor) => ({
      plugins: [new HotscopePlugin()],
      ...(Meteor.isClient && Meteor.isRun && { devServer: { host: '127.0.0.1' } }),
    }));`,
  'server/main.js': '',
  'client/main.html': '<body><div id="root"></div></body>',
  'client/main.js': `import React from 'react';
    import { createRoot } from 'react-dom/client';
    import { Meteor } from 'meteor/meteor';
    import { Counter } from '../imports/Counter.jsx';
    import '../imports/clock.js';
    Meteor.startup(() => createRoot(document.getElementById('root')).render(React.createElement(Counter)));
    window.load = () => import('../imports/later.js').then(({ text }) => text);`,
  'imports/Counter.jsx': `import React, { useState } from 'react';
    export function Counter() {
      const [count, setCount] = useState(0);
      return <button onClick={() => setCount(count + 1)}>old {count}</button>;
    }`,
  'imports/clock.js': `import { Meteor } from 'meteor/meteor';
    import { Tracker } from 'meteor/tracker';
    Meteor.startup(() => Tracker.autorun(() => Meteor.status()));
    setInterval(() => {}, 1000);
    if (module.hot) module.hot.accept();`,
  'imports/later.js': `export const text = 'later';`,
};

class RspackMeteorApp extends MeteorApp {
  async create(owner) {
    const original = process.env.METEOR_RSPACK_APP;
    if (!original) throw new Error('Name a Meteor app that uses Rspack and React in METEOR_RSPACK_APP.');
    const folder = (this.folder = new TempApp(owner));
    for (const path of ['index.html', 'node_modules', '../node_modules'])
      rmSync(folder.path(path), { recursive: true });
    cpSync(original, folder.root, {
      recursive: true,
      verbatimSymlinks: true,
      filter: (path) => !path.endsWith('.meteor/local'),
    });
    symlinkSync(PACKAGE_ROOT, folder.path('node_modules/hotscope'), 'junction');
    const manifest = JSON.parse(folder.read('package.json'));
    manifest.meteor.mainModule = { client: 'client/main.js', server: 'server/main.js' };
    folder.write({ ...FILES, 'package.json': JSON.stringify(manifest) });
    this.port = Number(process.env.METEOR_PORT ?? 4200);
  }
}

describe('Meteor with Rspack', () => {
  const browser = useBrowser();
  const app = RspackMeteorApp.use({});

  async function open(t) {
    const tab = await AppPage.open(t, browser(), app.url);
    await tab.until(() => document.querySelector('button') !== null);
    await until(async () => (await tab.runtime('rspack')).info.server === 'connected');
    return tab;
  }

  const save = (tab, name) =>
    tab.update(() => app.folder.write({ [name]: `${app.folder.read(name)}\nvoid ${Date.now()};` }), 'rspack');

  it('shows both runtimes, each with its own modules', async (t) => {
    const tab = await open(t);
    const [meteor, rspack] = [await tab.runtime('meteor'), await tab.runtime('rspack')];
    assert.ok(meteor.modules.some(({ origin }) => origin === 'package'));
    assert.ok(!meteor.modules.some(({ id }) => id === '/imports/Counter.jsx'));
    const counter = rspack.modules.find(({ id }) => id === '/imports/Counter.jsx');
    assert.deepEqual([counter.policy, counter.policySetBy], ['accept', 'React Fast Refresh']);

    assert.equal(await tab.evaluate('load()'), 'later');
    const { dynamic } = await tab.runtime('rspack');
    assert.deepEqual(
      dynamic.map(({ id, state, askedBy }) => [id, state, askedBy]),
      [['/imports/later.js', 'network', ['/client/main.js']]],
    );
  });

  it('sends each command to the runtime that has the module', async (t) => {
    const tab = await open(t);
    const ofMeteor = (await tab.runtime('meteor')).modules.find(({ origin }) => origin === 'package').id;
    await tab.call('force', ofMeteor, 'accept');
    await tab.call('force', '/imports/Counter.jsx', 'decline');
    const overridden = async (kind) => (await tab.runtime(kind)).overrides.map(({ module }) => module);
    assert.deepEqual(
      [await overridden('meteor'), await overridden('rspack')],
      [[ofMeteor], ['/imports/Counter.jsx']],
    );
    assert.equal((await save(tab, 'imports/Counter.jsx')).blockers[0].cause, 'forced-decline');
  });

  it('holds and applies a save, and keeps the state of a component', async (t) => {
    const tab = await open(t);
    await tab.page.click('button');
    await tab.call('hold', true);
    const held = await tab.update(() => app.folder.replace('imports/Counter.jsx', 'old', 'new'), 'rspack');
    assert.deepEqual([held.outcome, held.expected, held.changed], ['held', 'hot', ['/imports/Counter.jsx']]);
    await tab.call('hold', false);
    await tab.until(() => document.querySelector('button').textContent === 'new 1');
    // React itself is Meteor's module here, and what it puts on the root is still React's to undo.
    assert.equal((await tab.call('rerun', '/client/main.js')).outcome, 'hot');
    assert.deepEqual((await tab.runtime('rspack')).leaks, []);
  });

  it("finds what an Rspack module leaves behind, Meteor's computations among it", async (t) => {
    const tab = await open(t);
    const { outcome, reason } = await save(tab, 'imports/clock.js');
    assert.equal(outcome, 'hot', reason);
    const { leaks } = await tab.runtime('rspack');
    assert.deepEqual(leaks.map(({ kind, location }) => [location.file, location.line, kind]).sort(), [
      ['/imports/clock.js', 3, 'computation'],
      ['/imports/clock.js', 4, 'interval'],
    ]);
    assert.equal((await tab.call('rerun', '/imports/clock.js')).outcome, 'hot');
  });
});
