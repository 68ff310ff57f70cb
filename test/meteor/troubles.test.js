import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { AppPage, useBrowser } from '../support/app-page.js';
import { assertSound, codeOf, problem } from '../support/problems.js';
import { MeteorApp } from './meteor-app.js';
import { untilListening } from './meteor-tab.js';

// The example, with no `mainModule`: Meteor loads every file in client/ by itself. `?name` loads imports/name.js too.

const lines = (...code) => `${code.join('\n')}\n`;
const CASES = ['info', 'bell', 'word'];

const app = MeteorApp.use({
  files: (read) => ({
    'package.json': JSON.stringify({ ...JSON.parse(read('package.json')), meteor: undefined }),
    '.meteor/packages': `${read('.meteor/packages')}mongo\nreactive-var\n`,
    'client/main.js':
      read('client/main.js') +
      lines(...CASES.map((name) => `if (location.search === '?${name}') require('/imports/${name}.js');`)),
    'client/compatibility/x.js': 'var legacy = 1;\n',
    'imports/links.js': lines(
      "import { Mongo } from 'meteor/mongo';",
      "export const Links = new Mongo.Collection('links');",
    ),
    'imports/Info.jsx': lines(
      "import React from 'react';",
      "import { Links } from './links.js';",
      'export const Info = () => <p>Links: {Links.find().count()}</p>;',
    ),
    'imports/info.js': lines("import './Info.jsx';"),
    'imports/bell.html': '<template name="bell"><button id="bell">Ring {{rings}}</button></template>\n',
    'imports/bell-events.js': lines(
      'Template.bell.onCreated(function () { this.rings = new ReactiveVar(0); });',
      'Template.bell.helpers({ rings: () => Template.instance().rings.get() });',
      'Template.bell.events({ click: (_, { rings }) => rings.set(rings.get() + 1) });',
    ),
    'imports/bell-wall.html': '<template name="bellWall">{{> bell}}</template>\n',
    'imports/bell.js': lines(
      "import './bell.html';",
      "import './bell-wall.html';",
      "import './bell-events.js';",
      'Meteor.startup(() => Blaze.render(Template.bellWall, document.body));',
    ),
    'imports/word.js': lines("import { word } from './word-source.js';", 'window.read = () => word;'),
    'imports/word-source.js': lines("export const word = 'one';", 'module.hot.accept();'),
  }),
});
const browser = useBrowser();

async function open(t, name = '') {
  const tab = await AppPage.open(t, browser(), `${app.url}?${name}`);
  await untilListening(tab);
  return tab;
}

async function change(tab, edit) {
  const update = await tab.update(edit);
  await untilListening(tab);
  return update;
}

const append = (tab, name, code) =>
  change(tab, () => app.folder.write({ [name]: `${app.folder.read(name)}${code}\n` }));
const save = (tab, name) => change(tab, () => app.folder.touch(name));

describe('troubles on Meteor', () => {
  it('a new eager file is not run until a reload', async (t) => {
    const tab = await open(t);
    const { outcome } = await change(tab, () =>
      app.folder.write({ 'client/fresh.js': 'window.fresh = true;\n' }),
    );
    assert.deepEqual([outcome, await tab.evaluate('window.fresh')], ['ignored', undefined]);
    const { module, fix } = await problem(tab, 'update-ignored', 'error');
    assert.deepEqual([module, fix], ['/client/fresh.js', 'Reload the page to run it.']);
    await change(tab, () => tab.call('reload'));
    assert.equal(await tab.evaluate('window.fresh'), true);
    await assertSound(tab);
  });

  it('a bare file is named as the cause of its reload', async (t) => {
    const { outcome, changed, reason } = await save(await open(t), 'client/compatibility/x.js');
    assert.deepEqual([outcome, changed], ['reload', ['/client/compatibility/x.js']]);
    assert.match(reason, /is a bare file/);
  });

  it('a named collection is foreseen to throw, and reloads once it declines', async (t) => {
    const tab = await open(t, 'info');
    assert.match(
      (await tab.call('predict', '/imports/links.js')).warnings[0],
      /makes the Mongo\.Collection “links”/,
    );
    const found = await problem(tab, 'rerun-unsafe', 'warning');
    assert.equal((await append(tab, 'imports/links.js', codeOf(found))).outcome, 'failed');
    await change(tab, () => tab.call('reload'));
    assert.equal((await save(tab, 'imports/links.js')).outcome, 'reload');
    await assertSound(tab);
  });

  it('Fast Refresh is told to refuse by the name of the export', async (t) => {
    const tab = await open(t, 'info');
    await append(tab, 'imports/Info.jsx', 'export const LIMIT = 5;');
    assert.match((await save(tab, 'imports/Info.jsx')).reason, /its export “LIMIT” is not a component/);
    await problem(tab, 'fast-refresh-refused', 'warning');
  });

  it('events on the global Template get an import and no accept(), and then ring once a click', async (t) => {
    const tab = await open(t, 'bell');
    const ringsAfterClick = async () => {
      await tab.until(() => document.querySelector('#bell').textContent === 'Ring 0');
      return tab.evaluate(
        () => (
          document.querySelector('#bell').click(),
          window.Package.tracker.Tracker.flush(),
          document.querySelector('#bell').textContent
        ),
      );
    };
    assert.deepEqual((await save(tab, 'imports/bell-events.js')).suggestions, []);
    await append(tab, 'imports/bell-events.js', codeOf(await problem(tab, 'not-accepted')));
    assert.equal(await ringsAfterClick(), 'Ring 1');
    assert.equal((await save(tab, 'imports/bell-events.js')).outcome, 'hot');
    assert.match((await problem(tab, 'state-lost', 'info')).message, /^Blaze mounted Template\.bell anew/);
    assert.equal(await ringsAfterClick(), 'Ring 1');
    await assertSound(tab);

    await change(tab, () =>
      app.folder.replace('imports/bell-events.js', 'instance().rings', 'instance().no.such'),
    );
    assert.match((await problem(tab, 'error-after-update')).message, /reading 'such'/);
  });

  it('an importer keeps the old export', async (t) => {
    const tab = await open(t, 'word');
    await change(tab, () => app.folder.replace('imports/word-source.js', 'one', 'two'));
    assert.equal(await tab.evaluate('read()'), 'one');
    assert.match(
      (await problem(tab, 'stale-exports', 'error')).message,
      /^\/imports\/word\.js keeps the old “word”/,
    );
  });

  it('a sound app of Blaze and React has no error and no warning in twenty varied saves', async (t) => {
    const tab = await open(t);
    const edits = [
      () => app.folder.replace('imports/menu.html', 'a tea', 'a tea!'),
      () => app.folder.replace('imports/timer.jsx', 'Brew a cup', 'Brew a cup!'),
      ...['menu.js', 'state.js', 'tally.js', 'teas.js', 'mount.js'].map(
        (name) => () => app.folder.touch(`imports/${name}`),
      ),
    ];
    for (let count = 0; count < 20; count++) {
      await change(tab, edits[count % edits.length]);
      await assertSound(tab);
    }
  });
});
