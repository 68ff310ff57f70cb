import { dynamicImportModules, toTree } from './dynamic-layer.js';
import { addHotApi, addRequireHooks, startUpdater, UPDATER } from './hot-layer.js';

const REIFY = '/node_modules/meteor/modules/node_modules/@meteorjs/reify/lib/runtime';

const read = (path) => fetch(`/node_modules/${path}`).then((response) => response.text());
const makeInstaller = new Function(
  `let makeInstaller; ${await read('install/install.js')}; return makeInstaller;`,
)();
const reifyModules = await Promise.all(
  ['index.js', 'entry.js', 'utils.js'].map(async (name) => [
    `${REIFY}/${name}`,
    new Function('require', 'exports', 'module', await read(`@meteorjs/reify/lib/runtime/${name}`)),
  ]),
);

const wrap = (body) => `function (require, exports, module) { ${body}\n}`;
const NativeWebSocket = WebSocket;

/** A Meteor client in this window, made of the npm packages that Meteor is made of and stand-ins for the rest. */
export class StandInMeteor {
  reloads = [];
  startupCallbacks = [];
  #factories = new Map();
  #changeSets = [];

  /**
   * `files` and `dynamic` hold module bodies by id. `packages` may leave one out with `false`, or give a function
   * that changes its exports before it is defined.
   */
  constructor({
    files,
    entries = ['/main.js'],
    dynamic = {},
    production = false,
    packages = {},
    config = {},
  }) {
    Object.assign(this, {
      files: { ...files },
      entries,
      dynamic: { ...dynamic },
      production,
      packages,
      config,
    });
  }

  hashOf(id) {
    return `hash of ${id}`;
  }

  /** What the server has for each dynamic module that it knows. */
  sourcesOf(ids) {
    return Object.fromEntries(
      ids.filter((id) => id in this.dynamic).map((id) => [id, wrap(this.dynamic[id])]),
    );
  }

  async send(ids) {
    return this.sourcesOf(ids);
  }

  start() {
    const { production } = this;
    globalThis.WebSocket = class extends EventTarget {
      constructor(url) {
        super();
        this.url = url;
      }
    };
    globalThis.__meteor_runtime_config__ = {
      meteorRelease: 'METEOR@3.0.4',
      meteorEnv: { NODE_ENV: production ? 'production' : 'development' },
      autoupdate: { versions: { 'web.browser': { versionNonRefreshable: 'first' } } },
      ...this.config,
    };
    this.serverVersion = { versionNonRefreshable: 'first' };
    const registry = { _define: (name, exports) => (globalThis.Package[name] = exports) };
    globalThis.Package = Object.create(this.packages.registry === false ? {} : registry);
    const define = (name, run) => {
      if (this.packages[name] === false) return;
      const exports = run() ?? {};
      this.packages[name]?.(exports, this);
      (globalThis.Package._define ?? registry._define)(name, exports);
    };

    const meteorInstall = (this.meteorInstall = makeInstaller());
    const install = (modules) => meteorInstall(toTree(modules));
    const { prototype } = meteorInstall.Module;
    const Meteor = {
      startup: (callback) => this.startupCallbacks.push(callback),
      absoluteUrl: (path) => `http://localhost${this.config.ROOT_URL_PATH_PREFIX ?? ''}${path}`,
    };
    define('meteor', () => ({ Meteor }));
    if (!production) define('modules-runtime-hot', () => addRequireHooks(meteorInstall.Module));
    const require = (this.require = install(reifyModules));
    const reifyEntries = require(`${REIFY}/entry.js`);
    define('modules', () => (require(REIFY).enable(prototype), { meteorInstall }));

    if (!production) {
      define('hot-module-replacement', () => {
        addHotApi(prototype);
        install([
          [
            UPDATER,
            (_, __, module) => Object.assign(this, startUpdater(module, this.#factories, reifyEntries)),
          ],
        ])(UPDATER);
      });
    }
    define('dynamic-import', () => {
      const hashes = Object.fromEntries(Object.keys(this.dynamic).map((id) => [id, this.hashOf(id)]));
      install(Object.entries(dynamicImportModules({ meteorInstall, hashes, server: this, production })));
      require('/node_modules/meteor/dynamic-import/client.js');
    });
    define('reload', () => ({
      Reload: { _reload: (options) => this.reloads.push(options), _migrate: () => true },
    }));
    define('autoupdate', () => ({ Autoupdate: { _clientVersions: { get: () => this.serverVersion } } }));

    for (const [id, body] of Object.entries(this.files)) {
      this.#factories.set(id, (0, eval)(`(${wrap(body)})\n//# sourceURL=meteor://💻app${id}`));
    }
    install(Object.keys(this.files).map((id) => [id, (...args) => this.#factories.get(id)(...args)]));
    install(
      Object.entries(this.dynamic).map(([id, body]) => [
        id,
        Array.from(body.matchAll(/link\('(.+?)'/g), ([, each]) => each),
      ]),
    );
    this.entries.forEach((id) => require(id));
    this.startupCallbacks.splice(0).forEach((callback) => callback());
  }

  /** Sends new bodies, together with every change set that the client has not applied. */
  save(changes, { eager } = {}) {
    const changedFiles = Object.entries(changes).map(([path, body]) => ({
      path,
      content: { code: wrap(body) },
    }));
    this.#changeSets.push({
      id: `set ${this.#changeSets.length}`,
      reloadable: true,
      changedFiles,
      addedFiles: [],
    });
    Object.assign(this.files, changes);
    if (eager) this.push({ type: 'changes', eager, changeSets: this.#changeSets.slice(-1) });
    else
      this.push({ type: 'changes', changeSets: this.#changeSets.filter(({ id }) => !this.applied.has(id)) });
  }

  /** What follows an eager message when the build has ended. */
  finishBuild() {
    this.push({ type: 'changes', changeSets: this.#changeSets.slice(-1) });
  }

  touch(...ids) {
    this.save(Object.fromEntries(ids.map((id) => [id, this.files[id]])));
  }

  push(message) {
    this.socket.dispatchEvent(new MessageEvent('message', { data: JSON.stringify(message) }));
  }

  stop() {
    delete globalThis.__meteor_runtime_config__;
    delete globalThis.Package;
    globalThis.WebSocket = NativeWebSocket;
  }
}
