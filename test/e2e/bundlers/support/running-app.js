import { setTimeout as sleep } from 'node:timers/promises';
import { AppPage } from '../../../support/app-page.js';
import { TempApp } from '../../../support/temp-app.js';

/** Vite's watcher drops a change that follows another of the same file within 50 ms, and says nothing. */
const WATCHER_BLIND_MS = 80;

/** A module's first line: it notes each run in `window.ran`. */
export const RAN = (name) => `(window.ran ??= []).push('${name}');`;

/** An app on one of the real dev servers. In its files, `HOT` stands for that runtime's hot API. */
export class RunningApp {
  #lastSaves = new Map();

  static async serve(t, runtime, files, options = {}) {
    const running = new RunningApp(t, runtime);
    running.app = new TempApp(t, running.#spell(files));
    running.server = await runtime.serve(running.app, options);
    running.options = options;
    return running;
  }

  /** Also opens it in a tab. */
  static async open(t, browser, runtime, files, options = {}) {
    const running = await RunningApp.serve(t, runtime, files, options);
    running.tab = await running.openTab(browser, options);
    return running;
  }

  constructor(t, runtime) {
    this.t = t;
    this.runtime = runtime;
    // Before the app's folder is removed, which the server would take for a save.
    t.after(() => this.server?.close());
  }

  async openTab(browser, options = {}) {
    const tab = await AppPage.open(this.t, browser, this.server.url, options);
    if (options.agent !== false && options.plugin !== false) await connected(tab);
    return tab;
  }

  async restart() {
    const { port } = new URL(this.server.url);
    await this.server.close();
    await this.tab.until(
      async () => (await __HOTSCOPE__.snapshot()).runtimes[0].info.server === 'disconnected',
    );
    this.app.touch('main.js');
    this.server = await this.runtime.serve(this.app, { ...this.options, port: Number(port) });
  }

  /** Saves a file, by default with a change that does nothing, and resolves to the update that this causes. */
  async save(name, edit = (text) => `${text}\nvoid ${text.length};`) {
    await sleep((this.#lastSaves.get(name) ?? 0) + WATCHER_BLIND_MS - Date.now());
    await this.tab.evaluate('window.ran = []');
    const update = await this.tab.update(() =>
      this.app.write(this.#spell({ [name]: edit(this.app.read(name)) })),
    );
    this.#lastSaves.set(name, Date.now());
    if (update.outcome === 'reload') await connected(this.tab);
    return update;
  }

  /** Does `action`, and waits for the page that the reload brings. */
  async reloadBy(action) {
    const born = await this.tab.evaluate('performance.timeOrigin');
    await action().catch((error) => {
      if (!/context was destroyed|navigated/.test(error.message)) throw error;
    });
    await this.tab.until((old) => performance.timeOrigin !== old && document.readyState === 'complete', born);
    await connected(this.tab);
  }

  /** What has run since the last save. */
  ran() {
    return this.tab.evaluate('window.ran');
  }

  async appModules() {
    const { modules } = await this.tab.runtime();
    return Object.fromEntries(
      modules.filter(({ origin }) => origin === 'app').map((module) => [module.id, module]),
    );
  }

  async updates() {
    return (await this.tab.runtime()).updates;
  }

  async leaks() {
    return (await this.tab.runtime()).leaks;
  }

  #spell(files) {
    return Object.fromEntries(
      Object.entries(files).map(([name, text]) => [name, text.replaceAll('HOT', this.runtime.hot)]),
    );
  }
}

export function connected(tab) {
  return tab.until(async () => {
    const [runtime] = (await __HOTSCOPE__.snapshot()).runtimes;
    return runtime.info.server === 'connected' && runtime.modules.length > 0;
  });
}
