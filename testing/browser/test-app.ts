import { announcements } from '../../common/announce.ts';
import { formatPlace } from '../../common/format.ts';
import type { HotscopeApi, Runtime, SavePrediction, Update } from '../../runtime/agent/api/public-api.ts';
import type { Override } from '../../runtime/model/records/module-record.ts';
import type { Problem } from '../../runtime/model/records/problem.ts';
import type { SideEffectRecord } from '../../runtime/model/records/side-effect-record.ts';
import type { HotData } from '../../runtime/modules/hot/hot-api.ts';
import type { HotRuntime } from '../../runtime/modules/hot-runtime.ts';
import type { CompileProblem } from '../../runtime/modules/wire.ts';
import type { LoadOptions } from '../protocol.ts';
import { callPlugin } from './call-plugin.ts';

/** Taken before a test can fake the clock. */
const wait = setTimeout.bind(globalThis);
const POLL_MS = 5;

type AppWindow = Window & typeof globalThis & { __HOTSCOPE__: HotscopeApi };

/** An app that runs under the real runtime, in an iframe of its own. */
export class TestApp {
  private closed = false;

  private constructor(
    private readonly base: string,
    private readonly frame: HTMLIFrameElement,
  ) {}

  /** @internal Use `loadApp`. */
  static async open(options: LoadOptions, onCreated: (app: TestApp) => void): Promise<TestApp> {
    const { app: base, problems } = await callPlugin('open', options);
    // Credentialless, the frame has storage apart from the test page and from the files that run beside this one.
    const frame = Object.assign(document.createElement('iframe'), {
      src: base,
      credentialless: true,
      width: '800',
      height: '600',
    });
    const app = new TestApp(base, frame);
    onCreated(app);
    throwIfAny(problems);
    frame.addEventListener('load', () => reloadAt(base, frame));
    const loaded = app.nextLoad();
    document.body.append(frame);
    await loaded;
    await app.started();
    return app;
  }

  get window(): Window & typeof globalThis {
    return this.appWindow;
  }

  get document(): Document {
    return this.appWindow.document;
  }

  /** The namespace of a module's current instance. It runs the module if nothing has yet. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as the result of a computed import() is
  import<Namespace = any>(id: string): Promise<Namespace> {
    return this.runtime.loader.import(id, undefined) as Promise<Namespace>;
  }

  /** A module's `hot.data`: what its previous instance handed on. */
  hotData(id: string): HotData | null {
    const record = this.runtime.hot.registry.records.get(id);
    if (!record) throw new Error(`${id} has not run in this app.`);
    return record.state.data;
  }

  /**
   * As if the module were saved with new source, or with what `edit` makes of its source. The file is not touched.
   * Resolves when the update is done, or the app has reloaded and started again.
   */
  async replace(id: string, edit: string | ((source: string) => string)): Promise<Update> {
    const app = this.base;
    const source = typeof edit === 'function' ? edit((await callPlugin('read', { app, id })).source) : edit;
    if (typeof source !== 'string')
      throw new TypeError('replace() needs the new source, or a function that returns it.');
    const lastId = (await this.snapshot()).updates.at(-1)?.id ?? 0;
    const reloaded = this.nextLoad();

    const { changed, problems } = await callPlugin('replace', { app, id, source });
    throwIfAny(problems);
    if (!changed)
      throw new Error(
        `The new source of ${id} is the same as the old. To run it again unchanged, use rerun().`,
      );

    const update = await this.updateAfter(lastId, reloaded);
    if (update.outcome === 'reload') await reloaded.then(() => this.started());
    return update;
  }

  /** As if the module were saved unchanged. It never reloads. */
  rerun(id: string): Promise<Update> {
    return this.ask((api) => api.rerun(id));
  }

  /** Tests are typed against two outcomes, so a save that would run nothing is hot, with no `reruns`. */
  async predict(...changed: string[]): Promise<SavePrediction & { outcome: 'hot' | 'reload' }> {
    const prediction = await this.ask((api) => api.predict(...changed));
    return { ...prediction, outcome: prediction.outcome === 'reload' ? 'reload' : 'hot' };
  }

  force(id: string, policy: Override | null): Promise<void> {
    return this.ask((api) => api.force(id, policy));
  }

  /** What replaced instances have left running. */
  async leaks(): Promise<SideEffectRecord[]> {
    return (await this.snapshot()).leaks;
  }

  /** What is wrong and not mended yet, worst first. */
  async problems(): Promise<Problem[]> {
    return (await this.snapshot()).problems;
  }

  /** All that the panel would show. */
  async snapshot(): Promise<Runtime> {
    return (await this.ask((api) => api.snapshot())).runtimes[0] as Runtime;
  }

  /** Ends the app and wipes what it stored. Under Mocha this happens after each test. */
  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    if (this.frame.isConnected) await wipeStorage(this.frame, this.nextLoad());
    this.frame.remove();
    await callPlugin('close', { app: this.base });
  }

  private get appWindow(): AppWindow {
    if (this.closed)
      throw new Error('This app has been closed. Load an app in the test that uses it, or in beforeEach.');
    return this.frame.contentWindow as AppWindow;
  }

  private get runtime(): HotRuntime {
    return announcements(this.appWindow)[0]?.handle as HotRuntime;
  }

  /** Copied, so that the result's arrays and objects are the test's own and deep equality works. */
  private async ask<Result>(question: (api: HotscopeApi) => Promise<Result>): Promise<Result> {
    return structuredClone(await question(this.appWindow.__HOTSCOPE__));
  }

  /** Rejects with what an entry threw. */
  private async started(): Promise<void> {
    for (const entry of this.runtime.loader.entries) await this.import(entry);
  }

  private nextLoad(): Promise<unknown> {
    return new Promise((resolve) => this.frame.addEventListener('load', resolve, { once: true }));
  }

  private async updateAfter(lastId: number, reloaded: Promise<unknown>): Promise<Update> {
    const pause = (): Promise<unknown> => new Promise((resolve) => wait(resolve, POLL_MS));
    let hasReloaded = false;
    reloaded.then(() => (hasReloaded = true));
    for (; ; await pause()) {
      if (this.appWindow.document.readyState !== 'complete') continue;
      // A page that is going away never answers.
      const snapshot = await (hasReloaded
        ? this.snapshot()
        : Promise.race([this.snapshot(), reloaded.then(() => undefined)]));
      // The record of an earlier source that did not compile may come as late as this.
      const update = snapshot?.updates.findLast(
        ({ id, cause }) => id > lastId && cause?.kind !== 'compile-error',
      );
      if (update) return update;
    }
  }
}

function throwIfAny(problems: CompileProblem[]): void {
  if (problems.length === 0) return;
  const described = problems.map(
    (problem) => `${formatPlace(problem)} ${problem.message}\n${problem.frame ?? ''}`,
  );
  throw new Error(`The app does not compile.\n${described.join('\n')}`);
}

/** A router may have moved to an address that only the runner answers, so each reload starts from the app's own. */
function reloadAt(base: string, frame: HTMLIFrameElement): void {
  const { location, navigation } = frame.contentWindow as Window;
  navigation.addEventListener('navigate', (event) => {
    if (event.navigationType !== 'reload' || location.pathname + location.search === base) return;
    event.preventDefault();
    wait(() => location.replace(base + location.hash));
  });
}

/** From an empty document of the same origin, so that the app is gone and can write no more. */
async function wipeStorage(frame: HTMLIFrameElement, loaded: Promise<unknown>): Promise<void> {
  // Cookies are scoped by path, so only the app's own document can reach them.
  const { document, cookieStore } = frame.contentWindow as Window;
  for (const { name, path } of (await cookieStore.getAll()) as { name: string; path: string }[]) {
    document.cookie = `${name}=; path=${path}; max-age=0`;
  }
  frame.srcdoc = '';
  await loaded;
  const { localStorage, sessionStorage, indexedDB } = frame.contentWindow as Window;
  localStorage.clear();
  sessionStorage.clear();
  for (const { name = '' } of await indexedDB.databases()) indexedDB.deleteDatabase(name);
}
