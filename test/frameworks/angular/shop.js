export const LISTED = [
  'main.ts',
  'styles.scss',
  '_theme.scss',
  ...['app.ts', 'app.html', 'app.css', 'app.routes.ts', 'card.css', 'price.ts'].map((name) => `app/${name}`),
  ...['basket.ts', 'basket.html', 'basket.scss', '_sizes.scss', 'basket-store.ts'].map(
    (name) => `app/basket/${name}`,
  ),
  ...['offers.ts', 'offers.html', 'badge.ts'].map((name) => `app/offers/${name}`),
].map((name) => `/src/${name}`);

/** The options that serve the app with these flags of `ng serve`, and wait for its first route. */
export function shopWith(flags = [], options = {}) {
  return {
    folder: import.meta.dirname,
    command: (port) => [
      'node_modules/@angular/cli/bin/ng.js',
      'serve',
      '--host',
      '127.0.0.1',
      '--port',
      port,
      ...flags,
    ],
    ready: (tab) => tab.until(() => !!document.querySelector('aside')),
    ...options,
  };
}
