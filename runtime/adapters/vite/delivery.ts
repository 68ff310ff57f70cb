import { describeThrown } from '../../agent/page/describe-thrown.ts';
import { guard, guardAsync } from '../../agent/page/guard.ts';
import type { GraphSource, ViteParts } from './graph-source.ts';
import type { HotContext, ViteUpdate } from './vite-client.ts';

const FAILED_IN_CYCLE = 'The update failed inside a cycle of imports, and Vite reloads when that happens';

/** Has Vite's client apply updates, and records how they fail. */
export class Delivery {
  /** The module that the updates under way are for. */
  changed?: string;

  constructor(
    private readonly parts: ViteParts,
    private readonly source: GraphSource,
    private readonly beforeReload: () => void,
  ) {}

  watchImports({ hmrClient }: HotContext): void {
    const importUpdated = hmrClient.importUpdatedModule.bind(hmrClient);
    hmrClient.importUpdatedModule = (update) =>
      importUpdated(update).then(
        (module) => (guard(() => this.source.onImported?.(update)), module),
        async (error) => {
          await guardAsync(() => this.noteFailure(update, error));
          throw error;
        },
      );
  }

  /** `onApplied` is called while the graph is still as it was. */
  async deliver(updates: ViteUpdate[], changed: string, onApplied?: () => Promise<void>): Promise<void> {
    const { host, link, instances } = this.parts;
    instances.unfinished = undefined;
    link.compileError = undefined;
    for (const update of updates) this.prepareForced(update);
    guard(() => this.source.beforeUpdate?.(updates));
    this.changed = changed;
    try {
      await link.hook.deliver({ type: 'update', updates });
    } catch (error) {
      // An accept callback or a dispose handler threw.
      host.updates.threw('run', changed, error);
    }
    const catchUp = async (): Promise<void> => {
      if (onApplied) await guardAsync(onApplied);
      await guardAsync(async () => this.source.afterUpdate?.());
    };
    await host.updates.offTheClock(catchUp());
    this.changed = undefined;
  }

  /** Vite's client updates only a module that has called `accept`. */
  private prepareForced({ path }: ViteUpdate): void {
    const { host, modules, instances, link } = this.parts;
    const id = modules.idOf(path);
    if (host.modules.overrides.get(id) === 'accept')
      (instances.all.get(id)?.hot ?? link.hook.createHotContext(path)).accept();
  }

  private async noteFailure(
    { acceptedPath, isWithinCircularImport }: ViteUpdate,
    error: unknown,
  ): Promise<void> {
    const { host, link, modules, instances } = this.parts;
    const accepted = modules.idOf(acceptedPath);
    const thrower = this.source.throwerOf(error);
    if (thrower !== undefined) {
      instances.fail(thrower, error);
    } else {
      // The browser says only that an import failed; the server says why.
      await this.source.awaitServer(() => link.compileError !== undefined || error instanceof SyntaxError);
      host.updates.threw('fetch', this.changed ?? accepted, link.compileError ?? error);
    }
    if (!isWithinCircularImport) return;
    this.beforeReload();
    const cycle = modules.server.cycleThrough(accepted) ?? modules.server.cycleThrough(thrower ?? accepted);
    const { message } = describeThrown(error);
    host.updates.reloading(
      cycle ? { kind: 'failed-in-cycle', cycle, error: message } : `${FAILED_IN_CYCLE}: ${message}`,
    );
  }
}
