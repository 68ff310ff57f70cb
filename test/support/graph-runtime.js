import sinon from 'sinon';
import { hotscopeDetector } from '../../runtime/adapters/hotscope/detector.ts';
import { Agent } from '../../runtime/agent/agent.ts';
import { createPublicApi } from '../../runtime/agent/api/public-api.ts';
import { TabStore } from '../../runtime/agent/tab-store.ts';
import { createHotRuntime } from '../../runtime/modules/hot-runtime.ts';

export function memoryStorage() {
  const items = new Map();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  };
}

/**
 * The real runtime, with the real agent, on modules given as functions. A module's id is its name.
 * Reloading only calls the spy `reloadPage`.
 */
export class GraphRuntime {
  /** `run name` and `dispose name`, in order. */
  log = [];
  reloadPage = sinon.spy();
  #bodies;
  #version = 0;

  /** `bodies` has code to run in some modules: a function of `module`. */
  static async start(graph, { storage = memoryStorage() } = {}) {
    const started = new GraphRuntime(graph, storage);
    for (const entry of graph.entries ?? ['main']) await started.runtime.loader.import(entry);
    started.log.length = 0;
    return started;
  }

  constructor({ entries = ['main'], imports, hot = {}, bodies = {} }, storage) {
    this.imports = { ...imports };
    this.hot = { ...hot };
    this.#bodies = { ...bodies };
    const descriptors = Object.keys(imports).map((id) => this.#describe(id));
    const factories = Object.fromEntries(descriptors.map(({ id, hash }) => [hash, this.#factory(id)]));
    this.runtime = createHotRuntime({ base: '/graph/', entries, descriptors, factories }, this.reloadPage);
    // The code of an update is the module's name, and stands for its function.
    this.runtime.hot.updater.parts.compiler.compile = async (_, id) => this.#factory(id);

    this.agent = new Agent(new TabStore(() => storage, ''), []);
    hotscopeDetector.onAnnounced(this.runtime, this.agent.attach);
    this.inspected = this.agent.runtimes.get('hotscope');
    this.inspected.adapter.reload = this.reloadPage;
    // Each of hundreds of runtimes would download the same scripts, for places that no test of these reads.
    this.inspected.adapter.stacks = { ...this.inspected.adapter.stacks, sourceMapOf: () => null };
    this.api = createPublicApi(this.agent);
  }

  /** Delivers an update, and resolves to the newest record once the queue has come to rest. */
  async save(changed, { imports = {}, hot = {}, bodies = {} } = {}) {
    Object.assign(this.imports, imports);
    Object.assign(this.hot, hot);
    Object.assign(this.#bodies, bodies);
    const descriptors = changed.map((id) => this.#describe(id));
    const code = Object.fromEntries(descriptors.map(({ id, hash }) => [hash, id]));
    this.runtime.hot.updater.receive({
      type: 'update',
      revision: this.#version,
      changed: descriptors,
      code,
      added: [],
      removed: [],
    });
    await this.inspected.queue.drain();
    return (await this.updates()).at(-1);
  }

  async snapshot() {
    return (await this.api.snapshot()).runtimes[0];
  }

  async updates() {
    return (await this.snapshot()).updates;
  }

  names(action) {
    return this.log.filter((line) => line.startsWith(action)).map((line) => line.slice(action.length + 1));
  }

  #describe(id) {
    return {
      id,
      hash: `${id}-${++this.#version}`,
      format: 'es',
      imports: this.imports[id].map((imported) => [imported, imported]),
    };
  }

  #factory(id) {
    const [log, policy, body] = [this.log, this.hot[id], this.#bodies[id]];
    return function* ({ module }) {
      yield;
      log.push(`run ${id}`);
      module.hot.dispose(() => log.push(`dispose ${id}`));
      body?.(module);
      if (policy) module.hot[policy]();
    };
  }
}

/** Keeps the runtime's own reports out of the runner's output, and restores every stub after each test. */
export function useQuietConsole() {
  beforeEach(() => ['info', 'warn', 'error'].forEach((level) => sinon.stub(console, level)));
  afterEach(() => sinon.restore());
}
