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
