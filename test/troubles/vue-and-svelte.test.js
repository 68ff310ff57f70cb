import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import {
  assertSound,
  click,
  codeOf,
  mended,
  pageFor,
  problem,
  replacing,
  shows,
  useApps,
  viteSvelte,
  viteVue,
} from './support/troubles.js';

const open = useApps();
const toTwo = replacing('one', 'two');

describe('Vue', () => {
  const vueApp = (files) => ({
    'index.html': pageFor('main.js'),
    'main.js': `import { createApp } from 'vue'; import { createPinia } from 'pinia'; import App from './App.vue';
      createApp(App).use(createPinia()).mount('#root');`,
    'App.vue': `<script setup>import Counter from './Counter.vue';</script><template><Counter /></template>`,
    'Counter.vue': `<script setup>import { ref } from 'vue'; const count = ref(0); const step = 1;</script>
      <template><button @click="count += step">one {{ count }}</button></template>`,
    ...files,
  });

  it('keeps the old store without acceptHMRUpdate, and takes the new one with the line that is offered', async (t) => {
    const running = await open(
      t,
      viteVue,
      vueApp({
        'Counter.vue': `<script setup>import { useCounter } from './counter.js'; const counter = useCounter();</script>
        <template><button @click="counter.add()">count {{ counter.count }}</button></template>`,
        'counter.js': `import { defineStore } from 'pinia';
        export const useCounter = defineStore('counter', { state: () => ({ count: 0 }), actions: { add() { this.count += 1; } } });`,
      }),
    );
    const { tab } = running;
    await shows(tab, 'count 0');
    await running.save('counter.js', replacing('+= 1', '+= 10'));
    const found = await problem(tab, 'stale-store', 'error');
    await click(tab);
    await tab.until(() => document.body.innerText === 'count 1');

    await running.save('counter.js', (text) => `${text}\n${codeOf(found)}`);
    await running.reloadBy(() => tab.call('reload'));
    await shows(tab, 'count 0');
    await running.save('counter.js', replacing('+= 10', '+= 100'));
    await click(tab);
    await shows(tab, 'count 100');
    await assertSound(tab);
  });

  it('keeps state when a template changes, and says why not when its script does', async (t) => {
    const running = await open(t, viteVue, vueApp());
    const { tab } = running;
    await click(tab);
    await running.save('Counter.vue', toTwo);
    await shows(tab, 'two 1');
    await mended(tab, 'state-lost');
    await running.save('Counter.vue', replacing('step = 1', 'step = 2'));
    await shows(tab, 'two 0');
    const { module, message } = await problem(tab, 'state-lost', 'info');
    assert.equal(module, '/Counter.vue');
    assert.match(message, /^Vue mounted Counter anew.*nothing but its template/);
  });

  it('offers no accept() in the entry, which would mount the app again', async (t) => {
    const running = await open(t, viteVue, vueApp());
    await shows(running.tab, 'one 0');
    assert.deepEqual((await running.save('main.js', (text) => `${text} HOT.accept();`)).suggestions, []);
    await shows(running.tab, 'one 0');
    await running.save('main.js');
    assert.match((await problem(running.tab, 'state-lost')).message, /mounted the whole app again/);
  });

  it("leaves an importer with the old export of a component's file", async (t) => {
    const running = await open(
      t,
      viteVue,
      vueApp({
        'App.vue': `<script setup>import Counter, { LABEL } from './Counter.vue';</script><template><Counter />{{ LABEL }}</template>`,
        'Counter.vue': `<script>export const LABEL = 'one'; export default {};</script><template><p /></template>`,
      }),
    );
    await shows(running.tab, 'one');
    await running.save('Counter.vue', toTwo);
    assert.equal(
      (await problem(running.tab, 'stale-exports', 'error')).message,
      '/App.vue keeps the old “LABEL” of /Counter.vue.',
    );
  });
});

describe('Svelte', () => {
  it('mounts a component anew on every update, which is only an info', async (t) => {
    const running = await open(t, viteSvelte, {
      'index.html': pageFor('main.js'),
      'main.js': `import { mount } from 'svelte'; import App from './App.svelte'; mount(App, { target: document.getElementById('root') });`,
      'App.svelte': `<script>import Counter from './Counter.svelte';</script><main><Counter /></main>`,
      'Counter.svelte': `<script>let count = $state(0);</script><button onclick={() => count++}>one {count}</button>`,
    });
    const { tab } = running;
    await click(tab);
    await shows(tab, 'one 1');
    await running.save('Counter.svelte', toTwo);
    await shows(tab, 'two 0');
    const { module, message } = await problem(tab, 'state-lost', 'info');
    assert.equal(module, '/Counter.svelte');
    assert.match(message, /^Svelte mounted Counter anew.*on every update/);
    await assertSound(tab);
  });
});
