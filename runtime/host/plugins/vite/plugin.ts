import type { DevEnvironment, Plugin } from 'vite';
import { GraphReporter } from './graph-reporter.ts';
import { instrumentClient, isViteClient } from './instrument-client.ts';

export function createVitePlugin(): Plugin {
  const reporters = new WeakMap<object, GraphReporter>();
  return {
    name: 'hotscope',
    // Vitest runs a dev server too, with no page to inspect.
    apply: (_, { command }) => command === 'serve' && !process.env.VITEST,
    applyToEnvironment: ({ name }) => name === 'client',

    configureServer({ environments: { client } }) {
      reporters.set(client, new GraphReporter(client));
    },

    transform: {
      // After Vite's own analysis of imports, which thereby never sees our code.
      order: 'post',
      handler(code, id) {
        const { config } = this.environment as DevEnvironment;
        if (isViteClient(id))
          return { code: instrumentClient(code, config, this.meta.viteVersion), map: null };
        return reporters.get(this.environment)?.compiled(id, code);
      },
    },

    hotUpdate: {
      // After the plugins that change which modules a save affects.
      order: 'post',
      handler({ modules, timestamp, file }) {
        reporters.get(this.environment)?.saved(modules, timestamp, file);
      },
    },
  };
}
