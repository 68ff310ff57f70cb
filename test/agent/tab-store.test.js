import { expect } from 'chai';
import sinon from 'sinon';
import { STORAGE_KEY, TabStore } from '../../runtime/agent/tab-store.ts';
import { bareRecord } from '../../runtime/agent/updates/predicted-record.ts';
import { LIMITS } from '../../runtime/model/limits.ts';
import { memoryStorage } from '../support/graph-runtime.js';

const overrides = [{ module: '/a.js', policy: 'accept' }];
const history = (length, reason = 'Why') =>
  Array.from({ length }, (_, id) =>
    bareRecord({ id, time: 0, trigger: 'save', changed: ['/a.js'] }, 'reload', reason),
  );

describe('TabStore', () => {
  let storage;
  const storeOf = (frame = '') => new TabStore(() => storage, frame);
  beforeEach(() => (storage = memoryStorage()));

  it('keeps frames and runtimes apart under one key', () => {
    storeOf().save('vite', { overrides, updates: [] });
    storeOf('@/inner').save('vite', { overrides: [], updates: history(1) });
    expect(storeOf().load('vite')).to.deep.equal({ overrides, updates: [] });
    expect(storeOf('@/inner').load('vite')).to.deep.equal({ overrides: [], updates: history(1) });
    expect(storeOf().load('meteor')).to.deep.equal({ overrides: [], updates: [] });
  });

  it('writes nothing that is there already, and again what the app has cleared', () => {
    const memory = { overrides, updates: history(2) };
    storeOf().save('vite', memory);
    const store = storeOf();
    const setItem = sinon.spy(storage, 'setItem');
    store.save('vite', store.load('vite'));
    sinon.assert.notCalled(setItem);

    storage.removeItem(STORAGE_KEY);
    store.save('vite', memory);
    expect(storeOf().load('vite')).to.deep.equal(memory);
  });

  it('leaves no key when there is nothing to keep', () => {
    storeOf().save('vite', { overrides, updates: [] });
    storeOf().save('vite', { overrides: [], updates: [] });
    expect(storage.getItem(STORAGE_KEY)).to.equal(null);
  });

  it('drops the oldest history to stay within its bound', () => {
    storeOf().save('vite', { overrides, updates: history(200, 'x'.repeat(20_000)) });
    expect(storage.getItem(STORAGE_KEY).length).to.be.at.most(LIMITS.storedLength);
    expect(storeOf().load('vite').updates.at(-1).id).to.equal(199);
  });

  it('gives up history, and keeps the overrides, when the storage is nearly full', () => {
    const { setItem } = storage;
    storage.setItem = (key, value) => {
      if (value.length > 200) throw new DOMException('Full', 'QuotaExceededError');
      setItem(key, value);
    };
    expect(storeOf().save('vite', { overrides, updates: history(50) })).to.equal(true);
    expect(storeOf().load('vite')).to.deep.equal({ overrides, updates: [] });
  });

  it('starts afresh over damaged data, and leaves a newer format alone', () => {
    storage.setItem(STORAGE_KEY, '{"version":1,"runtimes":7}');
    expect(storeOf().save('vite', { overrides, updates: [] })).to.equal(true);

    storage.setItem(STORAGE_KEY, '{"version":3}');
    expect(storeOf().save('vite', { overrides, updates: [] })).to.equal(false);
    expect(storage.getItem(STORAGE_KEY)).to.equal('{"version":3}');
  });
});
