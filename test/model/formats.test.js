import { expect } from 'chai';
import { STORAGE_KEY, TabStore } from '../../runtime/agent/tab-store.ts';
import { decodeRecording } from '../../runtime/model/recording.ts';
import { ModuleCache } from '../../runtime/modules/dynamic/module-cache.ts';

// What users have stored must open whole in every later release. Add a sample for each new version; change none.

const sample = (name) => fetch(new URL(`../fixtures/formats/${name}.json`, import.meta.url));

describe('stored formats', () => {
  for (const version of [1, 2]) {
    it(`a recording of version ${version} opens whole`, async () => {
      const file = await (await sample(`recording-${version}`)).blob();
      expect(await decodeRecording(file)).to.deep.equal(JSON.parse(await file.text()));
    });

    it(`overrides and history of version ${version} load whole`, async () => {
      const text = await (await sample(`tab-store-${version}`)).text();
      const [{ frame, runtime, overrides, updates }] = JSON.parse(text).runtimes;
      const store = new TabStore(() => ({ getItem: (key) => (key === STORAGE_KEY ? text : null) }), frame);
      expect(store.load(runtime)).to.deep.equal({ overrides, updates });
    });
  }

  it('the module cache of version 1 is read', async () => {
    const { name, version, stores } = await (await sample('module-cache-1')).json();
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const [storeName, rows] of Object.entries(stores)) {
        const store = request.result.createObjectStore(storeName);
        for (const [key, value] of Object.entries(rows)) store.put(value, key);
      }
    };
    await new Promise((resolve) => (request.onsuccess = resolve));
    request.result.close();

    const codes = Object.values(stores.modules).map(({ code }) => code);
    const cache = new ModuleCache('/');
    // Opened beforehand, since a read does not wait long for that.
    await cache.evict([]);
    expect(await cache.read(Object.keys(stores.modules))).to.deep.equal(codes);
  });
});
