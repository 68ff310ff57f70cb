import assert from 'node:assert/strict';
import { launchBrowser } from '../../../tools/browser/launch.ts';
import { RunningApp } from '../../e2e/bundlers/support/running-app.js';
import { vite } from '../../e2e/bundlers/support/servers.js';
import { useBrowser } from '../../support/app-page.js';
import { LOOPBACK_ONLY, PAGE_FLAGS } from '../../support/browser-flags.js';
import { INDEX_HTML } from '../../support/temp-app.js';
import { importPackage, linkPackages } from './packages.js';

export * from '../../support/problems.js';

/** Returns `open(t, runtime, files, options)`, with `browser` on it. */
export function useApps() {
  const browser = useBrowser(() => launchBrowser({ args: [...PAGE_FLAGS, ...LOOPBACK_ONLY] }));
  const open = (t, runtime, files, options) => RunningApp.open(t, browser(), runtime, files, options);
  return Object.assign(open, { browser });
}

export const pageFor = (entry, body = '<div id="root"></div>') =>
  INDEX_HTML.replace('<body>', `<body>${body}`).replace('main.js', entry);

/** A React app whose App.jsx, and further files, are given. */
export const reactApp = (files) => ({
  'index.html': pageFor('main.jsx'),
  'main.jsx': `import { createRoot } from 'react-dom/client';
    import App from './App.jsx';
    createRoot(document.getElementById('root')).render(<App />);`,
  ...files,
});

/** Vite with the plugins that `plugins` resolves to, for an app that imports `packages`. */
export function viteWith(packages, plugins) {
  return {
    ...vite,
    async serve(app, options) {
      linkPackages(app, packages);
      const { mergeConfig } = await import('vite');
      const config = { plugins: await plugins(app), server: { fs: { strict: false } } };
      return vite.serve(app, { ...options, config: mergeConfig(config, options.config ?? {}) });
    },
  };
}

export const viteVue = viteWith(['vue', 'pinia'], async () => [
  (await importPackage('@vitejs/plugin-vue')).default(),
]);
export const viteSvelte = viteWith(['svelte'], async () => [
  (await importPackage('@sveltejs/vite-plugin-svelte')).svelte({ configFile: false }),
]);

export function shows(tab, text) {
  return tab.until((wanted) => document.body.innerText.includes(wanted), text);
}

export function click(tab, selector = 'button') {
  return tab.until((wanted) => (document.querySelector(wanted).click(), true), selector);
}

export const replacing = (before, after) => (text) => {
  assert.ok(text.includes(before), `The file has no ${before}`);
  return text.replace(before, () => after);
};
