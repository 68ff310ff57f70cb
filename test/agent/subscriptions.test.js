import { expect } from 'chai';
import { Neighbours } from './neighbours.js';

const HAND_MADE = `
  const listeners = new Set();
  export const bus = { on(f) { listeners.add(f); }, emit() { listeners.forEach((f) => f()); } };
  export function reset() { listeners.clear(); }`;

/**
 * `source` makes something that outlives the module, and `fire` has it call its subscribers. `start` subscribes
 * `f`, and `end` ends that. `own` subscribes to a source that goes with the module's instance.
 */
const SOURCES = {
  Redux: {
    source:
      'import { legacy_createStore } from "redux"; export const store = legacy_createStore(() => ({}));',
    fire: 'store.dispatch({ type: "x" })',
    imports: 'import { legacy_createStore } from "redux";',
    start: 'shared.store.subscribe(f)',
    end: 'kept()',
    own: 'legacy_createStore(() => 0).subscribe(f)',
    label: 'store.subscribe(…)',
  },
  Zustand: {
    source: 'import { createStore } from "zustand/vanilla"; export const store = createStore(() => ({}));',
    fire: 'store.setState({})',
    start: 'shared.store.subscribe(f)',
    end: 'kept()',
    label: 'store.subscribe(…)',
  },
  'RxJS, through operators': {
    source: 'import { Subject } from "rxjs"; export const ticks = new Subject();',
    fire: 'ticks.next(1)',
    imports: 'import { map, of, Subject, take } from "rxjs";',
    start: 'shared.ticks.pipe(map(String), map(Number)).subscribe({ next: f })',
    end: 'kept.unsubscribe()',
    own: 'new Subject().subscribe(f); of(1).subscribe(f); shared.ticks.pipe(take(1)).subscribe(f); shared.ticks.next(0)',
    label: 'AnonymousSubject.subscribe(…)',
  },
  'RxJS, on an event': {
    source: '',
    fire: 'dispatchEvent(new Event("resize"))',
    imports: 'import { fromEvent } from "rxjs";',
    start: 'fromEvent(window, "resize").subscribe(f)',
    end: 'kept.unsubscribe()',
    label: 'Observable.subscribe(…)',
  },
  'a Svelte store': {
    source:
      'import { writable } from "svelte/store"; const { subscribe, set } = writable({}); export const store = { subscribe };',
    fire: 'set({})',
    imports: 'import { get, writable } from "svelte/store";',
    start: 'shared.store.subscribe(f)',
    end: 'kept()',
    own: 'writable(0).subscribe(f); get(shared.store)',
    label: 'store.subscribe(…)',
  },
  "Vue's watch": {
    source: 'import { reactive } from "vue"; export const state = reactive({ count: 0 });',
    fire: 'state.count++',
    imports:
      'import { computed, effectScope, ref, watch } from "vue"; const double = computed(() => shared.state.count * 2);',
    start: 'watch(double, f, { flush: "sync" })',
    end: 'kept.stop()',
    own: 'watch(ref(0), f); const scope = effectScope(); scope.run(() => watch(shared.state, f)); scope.stop()',
    label: 'watch(…)',
  },
  Pinia: {
    source:
      'import { createPinia, defineStore, setActivePinia } from "pinia"; setActivePinia(createPinia()); export const useCart = defineStore("cart", { state: () => ({ count: 0 }) });',
    fire: 'useCart().$patch({})',
    start: 'shared.useCart().$subscribe(f)',
    end: 'kept()',
    label: '$subscribe(…)',
  },
  "MobX's autorun": {
    source: 'import { observable, runInAction } from "mobx"; export const state = observable({ count: 0 });',
    fire: 'runInAction(() => state.count++)',
    imports: 'import { autorun, observable } from "mobx";',
    start: 'autorun(() => f(shared.state.count))',
    end: 'kept()',
    own: 'const own = observable({ count: 0 }); autorun(() => own.count)',
    label: 'autorun(…)',
  },
  'socket.io': {
    source:
      'import { io } from "socket.io-client"; export const chat = { socket: io("http://127.0.0.1", { autoConnect: false }) };',
    fire: 'chat.socket.emitReserved("message")',
    start: 'shared.chat.socket.on("message", f)',
    end: 'shared.chat.socket.off("message", f)',
    label: 'socket.on("message")',
  },
  mitt: {
    source: 'import mitt from "mitt"; export const bus = mitt();',
    fire: 'bus.emit("tick")',
    start: 'shared.bus.on("tick", f)',
    end: 'shared.bus.all.get("tick").pop()',
    label: 'bus.on("tick")',
  },
  eventemitter3: {
    source: 'import Emitter from "eventemitter3"; export const bus = new (class extends Emitter {})();',
    fire: 'bus.emit("tick")',
    imports: 'import Emitter from "eventemitter3";',
    start: 'shared.bus.addListener("tick", f)',
    end: 'shared.bus.off("tick", f)',
    own: 'new Emitter().on("tick", f); shared.bus.once("once", f).emit("once")',
    label: 'bus.on("tick")',
  },
  'exported functions': {
    source:
      'let all = []; export function subscribe(f) { all = [...all, f]; } export function unsubscribe(f) { all = all.filter((g) => g !== f); }',
    fire: 'all.forEach((f) => f())',
    imports: 'import { subscribe, unsubscribe } from "./setup.js";',
    start: 'subscribe(f)',
    end: 'unsubscribe(f)',
    label: 'subscribe(…)',
  },
  'an emitter with private fields': {
    source:
      'export const bus = new (class { #all = new Map(); onChange(f) { this.#all.set(f, f); return () => this.#all.delete(f); } emit() { this.#all.forEach((f) => f()); } })();',
    fire: 'bus.emit()',
    start: 'shared.bus.onChange(f)',
    end: 'kept()',
    label: 'bus.onChange(…)',
  },
};

describe('a subscription', () => {
  for (const [name, { source, fire, imports = '', start, end, own = '', label }] of Object.entries(SOURCES)) {
    it(`to ${name} is a leak until it is ended, by Stop now or by the code that is offered`, async () => {
      const page = await Neighbours.load(`${source} window.fire = () => ${fire};`);
      const subscribing = (who) =>
        `${imports} const f = () => void heard.push("${who}");\nconst kept = ${start};`;
      await page.runTwice('a', subscribing('leaky'));
      await page.runTwice('b', `${subscribing('tidy')} module.hot.dispose(() => ${end});`);
      await page.runTwice('c', `${imports} const f = () => {}; ${own}`);

      const [leak, ...others] = await page.app.leaks();
      expect([leak?.module, leak?.kind, leak?.location.line, others]).to.eql([
        '/a.js',
        'subscription',
        3,
        [],
      ]);
      expect(leak.label).to.contain(label);
      expect(page.hear('fire()')).to.eql(['leaky', 'leaky', 'tidy']);
      await page.stop(leak);
      expect(page.hear('fire()')).to.eql(['leaky', 'tidy']);

      await page.runTwice('c', `${subscribing('cured')}\n${leak.fix}`);
      expect(page.hear('fire()')).to.eql(['cured', 'leaky', 'tidy']);
      expect(await page.leaks()).to.eql([]);
    });
  }

  it('that has no way to end it cannot be stopped, and is seen to end by any means', async () => {
    const page = await Neighbours.load(`${HAND_MADE} window.reset = reset;`);
    await page.runTwice('a', 'shared.bus.on(() => {});');
    const [leak] = await page.app.leaks();
    expect(leak.unstoppableBecause).to.match(/no way to end/);
    page.window.reset();
    expect(await page.leaks()).to.eql([]);
  });

  it('is no leak if its source ignores it as a duplicate, or keeps only the latest', async () => {
    const page = await Neighbours.load(
      `${HAND_MADE} export const onTick = () => {}; let latest; export const slot = { on(type, f) { latest = f; }, off(type) { latest = undefined; } };`,
    );
    await page.runTwice('a', 'shared.bus.on(shared.onTick); shared.slot.on("x", () => {});');
    expect(await page.leaks()).to.eql([]);
  });

  it('is no leak if it is handed on, calls back once, or has lost the listener that served it', async () => {
    const page = await Neighbours.load(`
      export const page = {
        onIdle(f) { const timer = setTimeout(f); return () => clearTimeout(timer); },
        listen(type, f) { addEventListener(type, f); return () => removeEventListener(type, f); },
      };
      let all = [];
      export const store = { subscribe(f) { all = [...all, f]; return () => (all = all.filter((g) => g !== f)); } };`);
    await page.runTwice(
      'a',
      `
      const f = () => {}; shared.page.onIdle(f); shared.page.listen("x", f);
      const kept = module.hot.data?.kept ?? shared.store.subscribe(() => {});
      module.hot.dispose((data) => { data.kept = kept; removeEventListener("x", f); });`,
    );
    expect(await page.leaks()).to.eql([]);
  });

  it('to a source that is handed on piles up', async () => {
    const page = await Neighbours.load();
    await page.runTwice(
      'a',
      `
      import { Subject } from "rxjs"; const ticks = module.hot.data?.ticks ?? new Subject();
      ticks.subscribe(() => {}); module.hot.dispose((data) => (data.ticks = ticks));`,
    );
    expect(await page.leaks()).to.eql(['/a.js subscription: Subject.subscribe(…)']);
  });

  it('to a global is found from the first run on', async () => {
    const page = await Neighbours.load();
    await page.save('a', 'import "./b.js"; window.bus?.on(() => {});');
    await page.save('b', 'const all = new Set(); window.bus ??= { on: (f) => void all.add(f) };');
    await page.app.replace('/setup.js', 'export {};');
    await page.app.rerun('/a.js');
    expect(await page.leaks()).to.eql(['/a.js subscription: on(…)']);
  });

  it('is a leak though the save took its line away, and none once its store is replaced too', async () => {
    const page = await Neighbours.load();
    const store = `import { atom } from "nanostores"; export const count = atom(0);`;
    await page.save('b', store);
    await page.save('a', 'import { count } from "./b.js"; count.listen(() => {});');
    await page.save('a', 'import { count } from "./b.js"; count.get();');
    expect(await page.leaks()).to.eql(['/a.js subscription: count.listen(…)']);
    await page.save('b', store);
    await page.app.rerun('/a.js');
    expect(await page.leaks()).to.eql([]);
  });

  it("changes neither the app's objects nor what they do", async () => {
    const page = await Neighbours.load(`
      const original = { subscribe(f) { if (!f.length) throw new RangeError(); original.got = [this, f]; return 7; }, unsubscribe() {} };
      export { original as store }; export const frozen = Object.freeze({ subscribe: () => 8 });
      window.original = original; addEventListener("x", (original.listen = () => heard.push("x")));`);
    await page.save(
      'a',
      `
      const { store, frozen } = shared, f = (value) => value;
      let thrown; try { store.subscribe(() => {}); } catch (error) { thrown = error.name; }
      removeEventListener("x", store.listen);
      window.seen = [store === original, store.subscribe(f), store.got[0] === store, store.got[1] === f, thrown, frozen.subscribe(f),
        store.subscribe === store.subscribe, store.subscribe.name, store.subscribe.length, Object.keys(store).join()];`,
    );
    expect([...page.window.seen]).to.eql([
      true,
      7,
      true,
      true,
      'RangeError',
      8,
      true,
      'subscribe',
      1,
      'subscribe,unsubscribe,listen,got',
    ]);
    expect(page.hear('dispatchEvent(new Event("x"))')).to.eql([]);
  });
});
