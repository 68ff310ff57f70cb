import { vite } from '../../e2e/bundlers/support/servers.js';
import { until } from '../../support/until.js';

/** Until the first bundle is ready Vite serves a page of its own, whose reload would be one more update in each test. */
const awaitBundle = {
  name: 'await-bundle',
  configureServer({ middlewares, environments: { client } }) {
    middlewares.use((_, __, next) =>
      until(() => client.bundledDev.initialBuildCompleted, 'the bundle').then(() => next(), next),
    );
  },
};

export const bundledVite = {
  ...vite,
  // Our plugin adds nothing in this mode, even where it is in the config.
  hasPlugin: false,
  cachesImports: false,
  reloadsWhenRefreshRefuses: true,
  async serve(app, { config = {}, awaitsBundle = true, ...options }) {
    const { mergeConfig } = await import('vite');
    const bundled = { experimental: { bundledDev: true }, plugins: [awaitsBundle && awaitBundle] };
    return vite.serve(app, { ...options, config: mergeConfig(bundled, config) });
  },
};
