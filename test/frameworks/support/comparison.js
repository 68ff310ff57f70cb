import assert from 'node:assert/strict';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { launchBrowser } from '../../../tools/browser/launch.ts';
import { useBrowser } from '../../support/app-page.js';
import { LOOPBACK_ONLY, PAGE_FLAGS } from '../../support/browser-flags.js';
import { until } from '../../support/until.js';
import { serveFramework } from './framework-app.js';
import { newMark, withMark } from './marks.js';
import { WatchedTab } from './watched-tab.js';

/** How long a save that is predicted to do nothing is watched. */
const IGNORED_AFTER_MS = 3000;
const UNSURE = /or the save was of another file/;

/** One browser for a test file. Returns `open(t, options)`, which takes those of `serveFramework` and of `Comparison.open`. */
export function useFramework() {
  const browser = useBrowser(() => launchBrowser({ args: [...PAGE_FLAGS, ...LOOPBACK_ONLY] }));
  const open = async (t, options) => Comparison.open(t, browser(), await serveFramework(t, options), options);
  return Object.assign(open, { browser });
}

/** An app in two tabs: `plain` has no Hotscope and shows what really happens, and `tab` is the inspected one. */
export class Comparison {
  /**
   * `ready(tab)` runs after each load. `edit(file, text, mark)` makes the text of a save. `root` is the folder at which ids start.
   * `races` matches the messages that the framework has now and then, in either tab.
   */
  static async open(t, browser, { app, server }, { ready, edit = withMark, root = '', races }) {
    const plain = await WatchedTab.open(t, browser, server.url, { agent: false, ready });
    const inspected = await WatchedTab.open(t, browser, server.url, { agent: true, ready });
    await plain.settle();
    return Object.assign(new Comparison(), {
      t,
      app,
      server,
      edit,
      root,
      races,
      plain,
      inspected,
      tab: inspected.tab,
    });
  }

  async runtimes() {
    return (await this.tab.call('snapshot')).runtimes;
  }

  /** The rows that are counted as the app's. */
  async appModules() {
    return (await this.runtimes()).flatMap(({ modules }) => modules).filter(({ origin }) => origin === 'app');
  }

  /**
   * The whole comparison. `listed` are the files that the page runs, which must be the app's rows; `unlisted` are further
   * files to save, such as a server's, which need a record and may have no prediction.
   */
  async assertAllRight({ listed, unlisted = [] }) {
    const ids = (await this.appModules()).map(({ id }) => id);
    assert.deepEqual(
      ids.filter((id) => !existsSync(this.app.path(this.root + id))),
      [],
      "Rows of the app's that are no file",
    );
    if (listed) assert.deepEqual(ids.toSorted(), listed.toSorted());
    assert.ok(ids.length > 0, 'No module is listed');
    await this.assertUnchanged();
    assert.deepEqual(
      [...this.inspected.logged].filter((text) => !this.plain.logged.has(text) && !this.races?.test(text)),
      [],
    );

    const faults = {};
    const files = [...ids, ...unlisted];
    for (const id of files) {
      const found = faultsOf(await this.save(id), ids.includes(id));
      if (found.length > 0) faults[id] = found;
    }
    this.t.diagnostic(
      `${files.length - Object.keys(faults).length} of ${files.length} saves predicted and recorded rightly`,
    );
    assert.deepEqual(faults, {});
    await this.assertUnchanged();
  }

  /** The app looks and complains the same with Hotscope as without. */
  async assertUnchanged() {
    assert.deepEqual(await this.inspected.outline(), await this.plain.outline());
    assert.deepEqual(
      [...this.inspected.complaints].filter(
        (text) => !this.plain.complaints.has(text) && !this.races?.test(text),
      ),
      [],
    );
  }

  /** For one file of a page with several runtimes. It takes the options of `save`. */
  async assertSaveRight(id, options) {
    const saved = await this.save(id, options);
    assert.deepEqual(faultsOf(saved, true), []);
    assert.deepEqual([...new Set(saved.records.map(({ key }) => key.split(' ')[0]))], [options.runtime]);
  }

  /**
   * Saves a file for real. Gives what was predicted, what happened in each tab, and what was recorded.
   * `runtime` is the id of the one that has the file, and `root` is its folder in the app.
   */
  async save(id, { runtime, root = this.root } = {}) {
    const file = root + id;
    const name = runtime ? `${runtime}:${id}` : file;
    const prediction = await this.tab.call('predict', name).catch((error) => ({ refusal: error.message }));
    const earlier = new Set((await this.#updates()).map(({ key }) => key));
    const mark = newMark();
    overwrite(this.app.path(file), this.edit(file, this.app.read(file), mark));
    const patience = prediction.outcome === 'ignored' ? IGNORED_AFTER_MS : undefined;
    const [happened, happenedWithUs] = await Promise.all(
      [this.plain, this.inspected].map((watched) => watched.outcomeOf(mark, patience)),
    );
    const added = async () => (await this.#updates()).filter(({ key }) => !earlier.has(key));
    await until(
      async () => (await added()).length > 0,
      'a record',
      happened === 'ignored' ? 1 : undefined,
    ).catch(() => {});
    return { id, prediction, happened, happenedWithUs, records: await added() };
  }

  /** Saves a file that starts something and never stops it, and checks that the leak is found at the line with `code`. */
  async assertLeaks(id, code) {
    const line =
      this.app
        .read(this.root + id)
        .split('\n')
        .findIndex((text) => text.includes(code)) + 1;
    await this.save(id);
    const leaks = async () => (await this.runtimes()).flatMap((runtime) => runtime.leaks);
    await until(async () => (await leaks()).some(({ location }) => location), 'a leak');
    const places = (await leaks()).map(({ location }) => `${location?.file}:${location?.line}`);
    assert.deepEqual([...new Set(places)], [`${id}:${line}`]);
  }

  async #updates() {
    return (await this.runtimes())
      .flatMap(({ info, updates }) =>
        updates.map((update) => ({ ...update, key: `${info.id} ${update.id}` })),
      )
      .sort((a, b) => a.time - b.time);
  }
}

/** A usual write empties the file first. A busy server may compile that, and its watcher then drops the real change. */
function overwrite(path, text) {
  const shrinks = Buffer.byteLength(text) < statSync(path).size;
  writeFileSync(path, text, { flag: shrinks ? 'w' : 'r+' });
}

function faultsOf({ id, prediction, happened, happenedWithUs, records }, isListed) {
  const faults = [];
  if (happenedWithUs !== happened) faults.push(`With Hotscope it ended as ${happenedWithUs}`);
  if (prediction.refusal ? isListed : prediction.outcome !== happened)
    faults.push(`Predicted ${prediction.outcome}: ${prediction.reason ?? prediction.refusal}`);

  const told = records.map(({ outcome, changed, reason }) => `${outcome} [${changed}] ${reason}`).join(' | ');
  const recorded =
    ['reload', 'failed', 'hot'].find((worst) => records.some(({ outcome }) => outcome === worst)) ??
    'ignored';
  if (recorded !== happened) faults.push(`Recorded ${recorded}: ${told}`);
  // A page is not always told which file of the server was saved. Then its record names none, or says so.
  const named = records.find(
    ({ changed, reason }) => changed.length > 0 && (isListed || !UNSURE.test(reason)),
  )?.changed[0];
  if (named ? named !== id : isListed && happened !== 'ignored')
    faults.push(`Recorded as a save of ${named}: ${told}`);

  if (prediction.outcome === 'hot' && recorded === 'hot') {
    const ran = records.flatMap(({ steps }) =>
      steps.filter(({ action }) => action === 'run').map(({ module }) => module),
    );
    // A framework may add a virtual module to an update, and the edit decides which parts of the saved file run.
    const [expected, real] = [
      prediction.reruns.filter((each) => !each.startsWith(`${id}?`) || ran.includes(each)),
      ran,
    ].map((modules) =>
      [...new Set(modules)]
        .filter((each) => !each.startsWith('/@id/'))
        .sort()
        .join(),
    );
    if (expected !== real) faults.push(`Predicted runs of [${expected}], and recorded [${real}]`);
  }
  return faults.length > 0 ? [`It ended as ${happened}`, ...faults] : [];
}
