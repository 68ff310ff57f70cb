// The least that fetches and caches dynamic modules through the same three internals as Meteor's dynamic-import.

export const DATABASE = 'MeteorDynamicImportCache';
const STORE = 'sourcesByVersion';
const FOLDER = '/node_modules/meteor/dynamic-import';

export function toTree(entries) {
  const tree = {};
  for (const [id, value] of entries) {
    const names = id.split('/').slice(1);
    const file = names.pop();
    names.reduce((folder, name) => (folder[name] ??= {}), tree)[file] = value;
  }
  return tree;
}

export function settled(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Makes the database if there is none, as Meteor does. */
export async function withStore(work) {
  const request = indexedDB.open(DATABASE, 2);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: 'version' });
  const database = await settled(request);
  const requests = work(database.transaction(STORE, 'readwrite').objectStore(STORE));
  database.close();
  return Promise.all(requests.map(settled));
}

/** The package's modules. `server.send(ids)` resolves to the code of each, by id. */
export function dynamicImportModules({ meteorInstall, hashes, server, production }) {
  const versions = toTree(Object.entries(hashes).map(([id, hash]) => [id.replaceAll(':', '_'), hash]));
  const get = (id) =>
    id
      .split('/')
      .slice(1)
      .reduce((tree, name) => tree?.[name.replace(':', '_')], versions) ?? null;
  const cache = {
    async checkMany(wanted) {
      const rows = production
        ? await withStore((store) => Object.values(wanted).map((hash) => store.get(hash)))
        : [];
      return Object.fromEntries(Object.keys(wanted).map((id, index) => [id, rows[index]?.source ?? null]));
    },
    setMany(rows) {
      if (production)
        setTimeout(() => withStore((store) => Object.values(rows).map((row) => store.put(row))), 100);
    },
  };

  async function fetchModules(wanted) {
    const sources = await cache.checkMany(Object.fromEntries(Object.keys(wanted).map((id) => [id, get(id)])));
    const missing = Object.keys(sources).filter((id) => sources[id] === null);
    if (missing.length > 0) {
      const sent = await server.send(missing);
      cache.setMany(
        Object.fromEntries(Object.entries(sent).map(([id, source]) => [id, { version: get(id), source }])),
      );
      Object.assign(sources, sent);
    }
    return toTree(Object.entries(sources).map(([id, source]) => [id, source && (0, eval)(`(${source})`)]));
  }

  return {
    [`${FOLDER}/cache.js`]: (_, __, module) => (module.exports = cache),
    [`${FOLDER}/dynamic-versions.js`]: (_, exports) => (exports.get = get),
    [`${FOLDER}/client.js`]: (require) => {
      require('./cache.js');
      require('./dynamic-versions.js');
      meteorInstall.fetch = fetchModules;
      meteorInstall.Module.prototype.dynamicImport = function (id) {
        return this.prefetch(id).then(() => this.require(id));
      };
    },
  };
}
