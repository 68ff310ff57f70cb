import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Comparison, useFramework } from '../frameworks/support/comparison.js';
import { MeteorApp } from './meteor-app.js';
import { untilListening } from './meteor-tab.js';

// The example as older apps are written: with no `mainModule`, so that Meteor loads each file outside imports/ by itself.

const lines = (...code) => `${code.join('\n')}\n`;

const app = MeteorApp.use({
  files: (read) => ({
    'package.json': JSON.stringify({ ...JSON.parse(read('package.json')), meteor: undefined }),
    '.meteor/packages': `${read('.meteor/packages')}less\n`,
    'client/main.html': read('client/main.html').replace(
      '{{> menu}}',
      '{{> menu}} {{> dial}} {{> bell}} mark-0',
    ),
    'imports/menu.html': read('imports/menu.html').replace('Choose a tea', 'mark-0 Choose a tea'),
    'client/dial.html': lines('<template name="dial"><p id="dial">mark-0 {{degrees}}</p></template>'),
    'client/dial.js': lines(
      "import { Template } from 'meteor/templating';",
      "import { degrees } from '../lib/units.js';",
      'Template.dial.helpers({ degrees: () => degrees(80) });',
    ),
    'client/dial.less': lines('@edge: 2px;', '#dial { margin: @edge; }'),
    'client/bell.html': lines('<template name="bell"><button>mark-0</button></template>'),
    'client/bell.js': lines('Template.bell.events({ click: () => console.log("ring") });'),
    'client/template.settings.js': lines('window.settings = {};'),
    'lib/units.js': lines('export const degrees = (count) => `${count} °C`;'),
  }),
});
const { browser } = useFramework();

const open = (t) =>
  Comparison.open(t, browser(), { app: app.folder, server: app }, { ready: untilListening });

describe('a Meteor app without mainModule', () => {
  it('lists an eager template by its saved name, with its compiled part, and has no entry', async (t) => {
    const { tab } = await open(t);
    const { policy, policySetBy, disposeHandlers, parts } = await tab.module('/client/dial.html');
    assert.deepEqual(
      [
        policy,
        policySetBy,
        disposeHandlers.map(({ registeredBy }) => registeredBy),
        parts.map(({ id }) => id),
      ],
      ['accept', 'Blaze', ['Blaze'], ['/client/template.dial.js']],
    );
    const { modules } = await tab.runtime();
    assert.deepEqual(
      modules.filter(({ origin, entry }) => origin === 'app' && entry),
      [],
    );
    assert.match(
      (await tab.call('predict', '/client/bell.js')).reason,
      /^\/client\/bell\.js is loaded eagerly/,
    );

    for (const name of ['/client/dial.html', '/client/template.dial.js']) {
      const { outcome, changed } = await tab.call('rerun', name);
      assert.deepEqual([outcome, changed], ['hot', ['/client/dial.html']]);
    }
    await tab.call('force', '/client/dial.html', 'decline');
    const { outcome, blockedBy } = await tab.update(() =>
      app.folder.replace('client/dial.html', '<p', '<p lang="en"'),
    );
    assert.deepEqual([outcome, blockedBy], ['reload', [['/client/dial.html']]]);
  });

  it('predicts and records each save', async (t) => {
    const inFolder = (folder, names) => names.split(' ').map((name) => `/${folder}/${name}`);
    await (
      await open(t)
    ).assertAllRight({
      listed: [
        ...inFolder(
          'client',
          'main.html main.js main.css dial.html dial.js dial.less bell.html bell.js template.settings.js',
        ),
        ...inFolder('imports', 'menu.html menu.js mount.js state.js tally.js teas.js timer.jsx title.js'),
        '/lib/units.js',
      ],
    });
  });

  it('holds the swap of the stylesheets', async (t) => {
    const { tab } = await open(t);
    const hasRule = () => getComputedStyle(document.querySelector('#dial')).marginTop === '9px';
    await tab.call('hold', true);
    const { outcome, expected, changed } = await tab.update(() =>
      app.folder.replace('client/dial.less', '2px', '9px'),
    );
    assert.deepEqual([outcome, expected, changed], ['held', 'hot', ['/client/dial.less']]);
    assert.equal(await tab.evaluate(hasRule), false);
    await tab.call('hold', false);
    await tab.until(hasRule);
  });

  it('names a new template by its file', async (t) => {
    const { tab } = await open(t);
    const { outcome, changed, cause } = await tab.update(() =>
      app.folder.write({ 'client/fresh.html': '<template name="fresh"></template>' }),
    );
    assert.deepEqual(
      [outcome, changed, cause.files],
      ['ignored', ['/client/fresh.html'], ['/client/fresh.html']],
    );
  });
});
