import { expect } from 'chai';
import sinon from 'sinon';
import { meteorDetector } from '../../../runtime/adapters/meteor/detector.ts';
import { Agent } from '../../../runtime/agent/agent.ts';
import { natives } from '../../../runtime/agent/page/natives.ts';
import { createPublicApi } from '../../../runtime/agent/api/public-api.ts';
import { TabStore } from '../../../runtime/agent/tab-store.ts';
import { StandInMeteor } from './stand-in/meteor.js';

export const ACCEPT = 'module.hot.accept();';

let current;

/** Call it in each `describe`. A fault in the inspector is only logged, so this makes it fail the test. */
export function cleanUpEach() {
  let warn;
  beforeEach(() => {
    sessionStorage.clear();
    warn = sinon.stub(console, 'warn');
    // The scripts of these tests are no bundles, and downloading them for each page would take most of the time.
    sinon.stub(natives, 'fetch').rejects(new TypeError('Failed to fetch'));
  });
  afterEach(async () => {
    await current?.api.hold(false);
    const uncaught = current?.meteor.uncaught ?? [];
    current?.meteor.stop();
    current = undefined;
    sinon.restore();
    expect(uncaught).to.eql([]);
    expect(warn.args.map((args) => args.at(-1)?.stack ?? args.join())).to.eql([]);
  });
}

/** Loads a page: a stand-in Meteor and an agent that comes `early`, `late` or `never`. */
export function loadPage(app, arrival = 'early') {
  current?.meteor.stop();
  globalThis.journal = [];
  const meteor = new StandInMeteor(app);
  const agent = new Agent(
    new TabStore(() => sessionStorage, ''),
    arrival === 'never' ? [] : [meteorDetector],
  );
  const api = createPublicApi(agent);
  if (arrival === 'early') meteorDetector.watch(agent.attach);
  meteor.start();

  const runtime = async () => (await api.snapshot()).runtimes[0];
  return (current = {
    meteor,
    agent,
    api,
    runtime,
    module: async (id) => (await runtime()).modules.find((each) => each.id === id),
    lastUpdate: async () => (await runtime()).updates.at(-1),
    execute: (command) => agent.execute({ runtime: 'meteor', ...command }),
  });
}

export const idOf = (name) => `/${name}.js`;

/** The app for a graph in the fixture's form. Its modules write their runs and disposals into `journal`. */
export function appOf({ entries, imports, hot }) {
  const bodyOf = (name) => `
    ${imports[name].map((each) => `module.link('${idOf(each)}');`).join(' ')}
    ${hot[name] ? `module.hot.${hot[name]}();` : ''}
    module.hot.dispose(() => journal.push(['disposed', '${name}']));
    journal.push(['ran', '${name}']);`;
  return {
    entries: entries.map(idOf),
    files: Object.fromEntries(Object.keys(imports).map((name) => [idOf(name), bodyOf(name)])),
  };
}

/** Saves modules of such an app, and says what it did, in the form of the fixture's `meteor` column. */
export function observeSave(meteor, names) {
  const reloads = meteor.reloads.length;
  const journal = (globalThis.journal = []);
  meteor.touch(...names.map(idOf));
  const namesOf = (event) => journal.filter(([what]) => what === event).map(([, name]) => name);
  if (meteor.reloads.length > reloads) return { outcome: 'reload' };
  return { outcome: 'hot', disposed: namesOf('disposed'), ran: namesOf('ran') };
}
