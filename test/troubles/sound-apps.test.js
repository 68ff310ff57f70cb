import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ownRuntime, rspack, vite, webpack } from '../e2e/bundlers/support/servers.js';
import {
  assertSound,
  click,
  pageFor,
  reactApp,
  shows,
  useApps,
  viteSvelte,
  viteVue,
} from './support/troubles.js';

// Each `v0` in these apps is a version, which a save raises. A `v0` in a comment or a style is never shown.

const open = useApps();
const SAVES = 20;

const REACT = reactApp({
  'App.jsx': `import { lazy, Suspense } from 'react';
    import { ThemeProvider } from './ThemeProvider.jsx'; import { Counter, Label } from './ui.js';
    const Report = lazy(() => import('./Report.jsx'));
    export default function App() {
      return <ThemeProvider><h1>App v0</h1><Counter /><Label /><Suspense><Report /></Suspense></ThemeProvider>;
    }`,
  'ui.js': `export { Counter } from './Counter.jsx'; export { Label } from './Label.jsx'; // v0`,
  'theme.js': `import { createContext, useContext } from 'react';
    export const Theme = createContext(null);
    export const useTheme = () => useContext(Theme).name + ' v0';`,
  'ThemeProvider.jsx': `import { useState } from 'react'; import { Theme } from './theme.js';
    export function ThemeProvider({ children }) {
      const [name] = useState('dark v0');
      return <Theme.Provider value={{ name }}>{children}</Theme.Provider>;
    }`,
  'Counter.jsx': `import { useCount } from './useCount.js'; import { format } from './format.js';
    export function Counter() { const [count, add] = useCount(); return <button onClick={add}>Counter v0 {format(count)}</button>; }`,
  'useCount.js': `import { useEffect, useState } from 'react';
    export function useCount() {
      const [count, setCount] = useState(0);
      useEffect(() => { const timer = setInterval(() => {}, 1000); return () => clearInterval(timer); }, []);
      return [count, () => setCount(count + 1)]; // v0
    }`,
  'format.js': `export const format = (count) => count + ' clicks v0';`,
  'Label.jsx': `import { forwardRef, memo } from 'react'; import { useTheme } from './theme.js';
    export const Label = memo(forwardRef((props, ref) => <p ref={ref}>Label v0 {useTheme()}</p>));`,
  'Report.jsx': `import { Component } from 'react'; import { format } from './format.js';
    export default class Report extends Component { state = { total: 3 }; render() { return <p>Report v0 {format(this.state.total)}</p>; } }`,
});

const VUE = {
  'index.html': pageFor('main.js'),
  'main.js': `import { createApp } from 'vue'; import { createPinia } from 'pinia'; import App from './App.vue'; import './style.css';
    createApp(App).use(createPinia()).mount('#root'); // v0`,
  'style.css': `body { margin: 1px } /* v0 */`,
  'App.vue': `<script setup>import { defineAsyncComponent } from 'vue'; import Counter from './Counter.vue';
    const Report = defineAsyncComponent(() => import('./Report.vue'));</script>
    <template><h1>App v0</h1><Counter /><Report /></template>`,
  'Counter.vue': `<script setup>import { ref } from 'vue'; import { useCount } from './count.js'; import { format } from './format.js';
    const store = useCount(); const label = ref('Counter v0');</script>
    <template><button @click="store.add()">{{ label }} {{ format(store.count) }}</button></template>
    <style scoped>button { color: red }</style>`,
  'Report.vue': `<template><p :class="$style.report">Report v0</p></template><style module>.report { color: blue }</style>`,
  'format.js': `export const format = (count) => count + ' clicks v0';`,
  'count.js': `import { acceptHMRUpdate, defineStore } from 'pinia';
    export const useCount = defineStore('count', { state: () => ({ count: 0 }), actions: { add() { this.count++; /* v0 */ } } });
    if (HOT) HOT.accept(acceptHMRUpdate(useCount, HOT));`,
};

const SVELTE = {
  'index.html': pageFor('main.js'),
  'main.js': `import { mount } from 'svelte'; import App from './App.svelte'; mount(App, { target: document.getElementById('root') }); // v0`,
  'App.svelte': `<script>import Counter, { NAME } from './Counter.svelte'; const report = import('./Report.svelte');</script>
    <h1>App v0 {NAME}</h1><Counter />{#await report then { default: Report }}<Report />{/await}`,
  'Counter.svelte': `<script module>export const NAME = 'Name v0';</script>
    <script>import { total } from './total.js'; import { clicks } from './clicks.svelte.js';</script>
    <button onclick={() => clicks.count++}>Counter {clicks.count} {$total}</button><style>button { color: red }</style>`,
  'Report.svelte': `<script>import { total } from './total.js';</script><p>Report v0 {$total}</p>`,
  'total.js': `import { writable } from 'svelte/store'; export const total = writable('total v0');`,
  'clicks.svelte.js': `export const clicks = $state({ count: 0 }); // v0`,
};

const LIT = {
  'index.html': pageFor('main.js'),
  'main.js': `import './x-counter.js'; import './page.js'; // v0`,
  'x-counter.js': `import { html, LitElement } from 'lit';
    customElements.define('x-counter', class extends LitElement {
      createRenderRoot() { return this; }
      render() { return html\`<button>Counter v0</button>\`; }
    });`,
  'page.js': `import { html, render } from 'lit'; import { report } from './report.js';
    render(html\`<h1>App v0</h1><x-counter></x-counter>\${report()}\`, document.getElementById('root'));
    HOT.accept();`,
  'report.js': `import { html } from 'lit'; import { format } from './format.js'; export const report = () => html\`<p>Report v0 \${format(3)}</p>\`;`,
  'format.js': `export const format = (count) => count + ' clicks v0';`,
};

const APPS = [
  ...[vite, rspack, webpack, ownRuntime].map((runtime) => ['React', runtime, REACT, { react: true }]),
  ['Vue', viteVue, VUE],
  ['Svelte', viteSvelte, SVELTE],
  ['Lit', vite, LIT],
  ['Lit', ownRuntime, LIT],
];

describe(`a sound app has no error and no warning in ${SAVES} varied saves`, () => {
  for (const [name, runtime, files, options] of APPS) {
    it(`${name} on ${runtime.kind}`, async (t) => {
      const running = await open(t, runtime, files, options);
      const { tab } = running;
      const names = Object.keys(files).filter((file) => files[file].includes('v0'));
      const outcomes = [];
      for (let save = 1; save <= SAVES; save++) {
        await shows(tab, 'Report v');
        await click(tab);
        const file = names[save % names.length];
        const isShown = !/(\/\/|\/\*) v0/.test(files[file]);
        outcomes.push((await running.save(file, (text) => text.replace(/v\d+/, `v${save}`))).outcome);
        if (isShown) await shows(tab, `v${save}`);
        await assertSound(tab);
      }
      assert.ok(outcomes.filter((outcome) => outcome === 'hot').length >= SAVES / 2, String(outcomes));
    });
  }
});
