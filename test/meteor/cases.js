// Small graphs beside the example app. The page loads one of them if its address ends in `?name`.

const ACCEPT = 'if (module.hot) module.hot.accept();';
const METEOR = "import { Meteor } from 'meteor/meteor';";
const TRACKER = "import { Tracker } from 'meteor/tracker';";
const STATE = "import { state } from '/imports/state.js';";
const TEAS = "import { Teas } from '/imports/teas.js';";

const lines = (...code) => `${code.join('\n')}\n`;

const CASES = {
  diamond: {
    'a.js': lines("import './b.js';", ACCEPT),
    'b.js': lines("import './c.js';", "import './d.js';"),
    'c.js': lines("import './e.js';"),
    'd.js': lines("import './e.js';"),
    'e.js': lines('export {};'),
  },
  books: {
    'a.js': lines("import { books } from './books.js';", 'window.books = books;', ACCEPT),
    'books.js': lines(
      "export const books = 'first';",
      "if (window.hasBooks) throw new Error('There is already a collection named books');",
      'window.hasBooks = true;',
    ),
  },
  stuck: {
    'a.js': lines(
      'module.hot.dispose(function breaks() {',
      "  throw new Error('no way out');",
      '});',
      ACCEPT,
    ),
  },
  unsent: {
    'a.js': lines(
      "import data from './data.json';",
      "import './extra.js';",
      "import './late.js';",
      "import 'linked';",
      'window.data = data;',
      ACCEPT,
    ),
    'data.json': '{ "value": 1 }\n',
    'extra.js': lines('export {};'),
    'late.js': lines('export {};'),
    'more.json': '[]\n',
  },
  counter: {
    'a.js': lines(
      "import { step } from './b.js';",
      "(window.journal ??= []).push(['a', step, module.hot.data, Object.keys(module), Object.keys(module.hot)]);",
      "module.hot.dispose((data) => window.journal.push(['dispose', Object.assign(data, { step })]));",
      ACCEPT,
    ),
    'b.js': lines('export const step = 1;'),
  },
  leaky: {
    'a.js': lines(
      `${METEOR} ${TRACKER} ${STATE} ${TEAS} import $ from 'jquery';`,
      "window.addEventListener('resize', () => {});",
      'setInterval(() => {}, 60000);',
      "document.body.append(document.createElement('hr'));",
      "Tracker.autorun(() => (window.cups = state.get('cups')));",
      "Meteor.subscribe('teas');",
      'Teas.find().observe({ added() {} });',
      'Meteor.startup(() => Meteor.setInterval(() => {}, 60000));',
      "$(document.createElement('p')).appendTo(document.body);",
      ACCEPT,
    ),
  },
  tidy: {
    'a.js': lines(
      `${METEOR} ${TRACKER} ${STATE} ${TEAS}`,
      "const stoppable = [Meteor.subscribe('teas'), Teas.find().observeChanges({ added() {} })];",
      "stoppable.push(Tracker.autorun(() => Meteor.subscribe('teas', state.get('tea')) && Teas.find().fetch()));",
      'Tracker.autorun(() => {});',
      'module.hot.dispose(() => stoppable.forEach((each) => each.stop()));',
      ACCEPT,
    ),
  },
  views: {
    'a.js': lines(
      "import { Blaze } from 'meteor/blaze'; import { Template } from 'meteor/templating';",
      `import React from 'react'; import { createRoot } from 'react-dom/client'; ${STATE} ${TEAS}`,
      "import './clock.html'; import './wall.html'; import { Ticker } from './ticker.jsx';",
      'Template.clock.onCreated(function () {',
      '  this.tick = setInterval(() => {}, 60000);',
      "  this.autorun(() => state.get('tea'));",
      "  this.subscribe('teas');",
      '});',
      'Template.clock.onDestroyed(function () { clearInterval(this.tick); });',
      'Template.clock.helpers({ teas: () => Teas.find() });',
      "const [blazeBox, reactBox] = ['blaze', 'react'].map((id) => Object.assign(document.createElement('p'), { id }));",
      'document.body.append(blazeBox, reactBox);',
      'Blaze.render(Template.wall, blazeBox);',
      'createRoot(reactBox).render(React.createElement(Ticker));',
    ),
    'wall.html': lines('<template name="wall">{{> clock}}</template>'),
    'clock.html': lines('<template name="clock">Clock 0 {{#each teas}}<i>{{name}}</i>{{/each}}</template>'),
    'ticker.jsx': lines(
      "import React, { useEffect } from 'react';",
      'export function Ticker() {',
      '  useEffect(() => {',
      '    const tick = setInterval(() => {}, 60000);',
      '    const onResize = () => {};',
      "    window.addEventListener('resize', onResize);",
      "    return () => (clearInterval(tick), window.removeEventListener('resize', onResize));",
      '  });',
      '  return <b>Ticker 0</b>;',
      '}',
    ),
  },
  blaze: {
    'a.js': lines(
      "import './bell.html'; import './global.js'; import './imported.js'; import './render.js';",
    ),
    'bell.html': lines(
      '<template name="bell"><button class="bell"></button></template>',
      '<template name="tower">{{> bell}}</template>',
    ),
    'global.js': lines(
      "Template.bell.events({ 'click .bell': () => window.rings.push('global') });",
      'Template.bell.onRendered(() => {});',
      ACCEPT,
    ),
    'imported.js': lines(
      `import { Template } from 'meteor/templating'; ${TRACKER} ${STATE}`,
      "Template.bell.events({ 'click .bell': () => window.rings.push('imported') });",
      'Template.bell.onCreated(function () {',
      "  this.autorun(() => state.get('tea'));",
      "  Tracker.autorun(() => state.get('tea'));",
      '  window.bellsCreated = (window.bellsCreated ?? 0) + 1;',
      '});',
    ),
    'render.js': lines('const view = Blaze.render(Template.tower, document.body);', ACCEPT),
  },
  stores: {
    'a.js': lines(
      "import $ from 'jquery'; import { bus, subscribe } from './bus.js';",
      "bus.on('tick', () => {});",
      'subscribe(() => {});',
      "$(window).on('resize', () => {});",
      'module.hot.dispose(subscribe(() => {}));',
      ACCEPT,
    ),
    'bus.js': lines(
      "import { EventEmitter } from 'events';",
      'export const bus = new EventEmitter();',
      'const listeners = new Set();',
      'export const subscribe = (listener) => (listeners.add(listener), () => listeners.delete(listener));',
    ),
  },
  library: {
    'a.js': lines("import { onPing } from './library.js';", "onPing(() => window.pings.push('first'));"),
    'library.js': lines(
      "import { acceptCaller, disposeWithCaller } from 'hotscope/hot';",
      'export function onPing(listener) {',
      "  window.addEventListener('ping', listener);",
      "  disposeWithCaller(() => window.removeEventListener('ping', listener));",
      '  acceptCaller();',
      '}',
    ),
  },
  lazy: {
    'a.js': lines("window.loadLazy = () => import('./café.js');"),
    'café.js': lines('export const lazy = true;', 'setInterval(() => {}, 60000);', ACCEPT),
  },
};

function localPackage(name, uses) {
  return {
    [`packages/${name}/package.js`]: lines(
      `Package.describe({ name: 'local:${name}' });`,
      `Package.onUse((api) => { api.use(${JSON.stringify(uses)}); api.mainModule('main.js', 'client'); });`,
    ),
    [`packages/${name}/main.js`]: lines("import './part.js';", ACCEPT),
    [`packages/${name}/part.js`]: lines('export {};'),
  };
}

export function caseFiles(read) {
  const files = Object.entries(CASES).flatMap(([name, modules]) =>
    Object.entries(modules).map(([file, code]) => [`cases/${name}/${file}`, code]),
  );
  const choices = Object.keys(CASES).map(
    (name) => `if (location.search === '?${name}') require('/cases/${name}/a.js');`,
  );
  return {
    ...Object.fromEntries(files),
    'client/main.js': read('client/main.js') + lines(...choices),
    'package.json': read('package.json').replace('"jquery"', '"linked": "file:../linked", "jquery"'),
    '.meteor/packages': `${read('.meteor/packages')}local:hot\nlocal:cold\n`,
    ...localPackage('hot', ['ecmascript', 'hot-module-replacement']),
    ...localPackage('cold', ['ecmascript']),
    'settings.json': '{ "public": { "value": 1 } }',
    '../linked/package.json': '{ "name": "linked", "version": "1.0.0" }',
    '../linked/index.js': lines('exports.linked = true;'),
  };
}
