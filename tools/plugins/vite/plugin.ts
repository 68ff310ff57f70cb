import { randomUUID } from 'node:crypto';
import type { DevEnvironment, Plugin } from 'vite';
import { GraphReporter } from './graph-reporter.ts';
import { instrumentClient, isViteClient } from './instrument-client.ts';
import { Outbox } from './outbox.ts';
import { SaveReporter } from './save-reporter.ts';

export function createVitePlugin(): Plugin {
  const reporters = new WeakMap<object, { id: string; graph: GraphReporter; saves: SaveReporter }>();
  return {
    name: 'hotscope',
    // Vitest runs a dev server too, with no page to inspect.
    apply: (_, { command }) => command === 'serve' && !process.env.VITEST,
    applyToEnvironment: ({ name }) => name === 'client',

    configureServer(server) {
      const client = server.environments?.client;
      if (!client) return server.config.logger.warn('hotscope/vite needs Vite 6 or later, and is off.');
      // In the bundled dev mode the page holds the graph, and the extension reads it there.
      if (client.config.isBundled) return;
      const outbox = new Outbox(client.hot, () => server.ws.clients.size > 0);
      const saves = new SaveReporter(server, outbox);
      reporters.set(client, { id: randomUUID(), graph: new GraphReporter(client, saves, outbox), saves });
    },

    closeBundle() {
      reporters.get(this.environment)?.saves.close();
    },

    transform: {
      // After Vite's own analysis of imports, which thereby never sees our code.
      order: 'post',
      handler(code, id) {
        const reporter = reporters.get(this.environment);
        if (!reporter) return undefined;
        const { config } = this.environment as DevEnvironment;
        if (isViteClient(id))
          return { code: instrumentClient(code, config, reporter.id, this.meta.viteVersion), map: null };
        return reporter.graph.compiled(id, code).catch((error) => {
          this.warn(`Hotscope could not follow this module. The app is not affected. ${error}`);
          return undefined;
        });
      },
    },

    hotUpdate: {
      // After the plugins that change which modules a save affects.
      order: 'post',
      handler({ modules, timestamp, file }) {
        reporters.get(this.environment)?.graph.saved(modules, timestamp, file);
      },
    },
  };
}
