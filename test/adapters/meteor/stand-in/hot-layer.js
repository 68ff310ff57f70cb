// The least that updates modules as Meteor's client was seen to. The fixture's `meteor` column holds it to that.

export const UPDATER = '/node_modules/meteor/hot-module-replacement/client.js';

/** Gives the npm package `install` the import hooks that Meteor's development runtime has. */
export function addRequireHooks({ prototype }) {
  const hooks = [];
  const { require } = prototype;
  prototype._onRequire = (given) => hooks.push(given);
  prototype.require = function (id) {
    const child = this.childrenById[this.resolve(id)];
    const tokens = hooks.map((each) => each.before?.(child, this.id));
    const exports = require.call(this, id);
    tokens.forEach((token, index) => hooks[index].after?.(child, token));
    return exports;
  };
}

export function addHotApi(prototype) {
  Object.defineProperty(prototype, 'hot', {
    get() {
      const state = (this._hotState ??= { _hotAccepts: null, _disposeHandlers: [], data: null });
      return {
        data: state.data,
        accept: () => void (state._hotAccepts ??= true),
        decline: () => void (state._hotAccepts = false),
        dispose: (handler) => void state._disposeHandlers.push(handler),
        onRequire: (hooks) => this._onRequire(hooks),
        _canAcceptUpdate: () => state._hotAccepts,
      };
    },
  });
}

/** Runs as the module `UPDATER`. `factories` holds the current code of each module, by id. */
export function startUpdater(updater, factories, reifyEntries) {
  const prototype = Object.getPrototypeOf(updater);
  const moduleOf = (id) => updater.childrenById[updater.resolve(id)];
  const importers = new Map();
  const applied = new Set();

  updater._onRequire({
    before({ id }, parent) {
      if (parent !== UPDATER) importers.set(id, (importers.get(id) ?? new Set()).add(parent));
    },
  });

  prototype._replaceModule = (id, { code }) => factories.set(id, (0, eval)(`(${code})`));

  prototype._reset = function () {
    const data = {};
    for (const handler of this._hotState._disposeHandlers) handler(data);
    Object.assign(this._hotState, { _hotAccepts: null, _disposeHandlers: [], data });
    Object.assign(reifyEntries.getOrCreate(this.id), { getters: {}, setters: {}, module: null });
    for (const each of importers.values()) each.delete(this.id);
    delete this.exports;
    this.loaded = false;
  };

  function isTaken(id, visited) {
    visited.add(id);
    const own = moduleOf(id).hot._canAcceptUpdate();
    if (own !== null) return own;
    const answers = [];
    for (const importer of importers.get(id)) {
      if (importer !== '/' && !visited.has(importer)) answers.push(isTaken(importer, visited));
    }
    return answers.length > 0 && !answers.includes(false);
  }

  function apply({ id, changedFiles }) {
    const walks = changedFiles
      .filter(({ path }) => moduleOf(path).exports)
      .map(({ path }) => [path, new Set()]);
    if (!walks.every(([path, visited]) => isTaken(path, visited))) return false;
    const stale = new Set(walks.flatMap(([, visited]) => [...visited]));
    for (const { path, content } of changedFiles) updater._replaceModule(path, content);
    for (const each of stale) moduleOf(each)._reset();
    try {
      for (const each of stale) updater.require(each);
    } catch {
      // Meteor only logs it.
    }
    return applied.add(id);
  }

  function handle({ type, eager, changeSets }) {
    if (type !== 'changes') return;
    const isSendable = changeSets.length > 0 && changeSets.every(({ reloadable }) => reloadable);
    const isApplied = isSendable && changeSets.every((each) => applied.has(each.id) || apply(each));
    if (!isApplied && !eager) globalThis.Package.reload.Reload._reload();
  }

  // A truly uncaught error would fail the test that expects it.
  const uncaught = [];
  const socket = new WebSocket('ws://localhost/__meteor__hmr__/websocket');
  socket.addEventListener('message', ({ data }) => {
    try {
      handle(JSON.parse(data));
    } catch (error) {
      uncaught.push(error.message);
    }
  });
  return { socket, applied, uncaught };
}
