/** The files of each route that the page runs, and those that it does not. */
export const APP_ROUTER = {
  listed: [
    '/app/globals.css',
    '/components/Banner.jsx',
    '/components/Basket.jsx',
    '/components/Basket.module.css',
    '/components/Chart.jsx',
    '/components/Clock.jsx',
    '/lib/format.js',
    '/lib/index.js',
    '/lib/labels.json',
    '/lib/ticker.js',
  ],
  unlisted: ['/app/layout.jsx', '/app/page.jsx', '/lib/stock.js', '/lib/receipt.js'],
};
export const PAGES_ROUTER = {
  listed: [
    '/components/Greeting.jsx',
    '/components/Greeting.module.css',
    '/lib/format.js',
    '/pages/_app.jsx',
    '/pages/orders.jsx',
    '/styles/site.css',
  ],
  unlisted: ['/lib/stock.js'],
};

/** The options that serve the app and wait for one of its two routes. `bundler` is `turbopack` or `webpack`. */
export function pantry({ bundler = 'turbopack', router = 'app', release = 16, ...options } = {}) {
  // Next 15 has no flag for webpack, which is its default.
  const flags = release === 15 && bundler === 'webpack' ? [] : [`--${bundler}`];
  return {
    folder: import.meta.dirname,
    packages: release === 15 ? 'next-15.json' : 'packages.json',
    command: (port) => [
      'node_modules/next/dist/bin/next',
      'dev',
      ...flags,
      '--hostname',
      '127.0.0.1',
      '--port',
      port,
    ],
    path: router === 'app' ? '/' : '/orders',
    ready: (tab) =>
      tab.until(
        (shown) => !!document.querySelector(shown),
        router === 'app' ? 'meter' : 'next-route-announcer',
      ),
    // On webpack, React and the plugin that extracts CSS both replace a stylesheet's link.
    races:
      bundler === 'webpack'
        ? /reading 'removeChild'|\.css\?.* was preloaded|Slow execution/
        : /Slow execution/,
    ...options,
  };
}
