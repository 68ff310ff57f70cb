import { followsImportsOf, noteImport, withStandIns } from '../../agent/effects/subscriptions/imports.ts';
import { guard } from '../../agent/page/guard.ts';
import { afterCall, intercept } from '../../agent/page/intercept.ts';
import { FAST_REFRESH } from '../../model/fast-refresh.ts';
import { refreshCheckIn } from '../vite/compiled-code.ts';
import type { Instances } from '../vite/instances.ts';
import type { HotContext } from '../vite/vite-client.ts';
import type { RolldownParts } from './parts.ts';

/**
 * Sees modules start and end. Each asks for its hot context just before its own code. In the bundle that also ends
 * the module before it; one from a patch ends when its factory returns.
 */
export class Runs {
  /** The library whose callback accepts each module. */
  readonly acceptedBy = new Map<string, string | null>();
  /** The factory that each live instance ran. The runtime drops it as soon as the file is saved. */
  readonly factories = new Map<string, () => unknown>();
  /** The exports that are being replaced, which the runtime forgets before it calls their dispose handler. */
  private readonly replaced = new Map<string, unknown>();
  private readonly inFactories: string[] = [];

  constructor(
    private readonly parts: RolldownParts,
    private readonly instances: Instances,
  ) {
    const { runtime, ids } = parts;
    afterCall(runtime, 'createModuleHotContext', (_, [key], hot) => this.start(key, hot));
    afterCall(runtime, 'registerModule', (_, [key]) => this.touchWithImporters(key));
    intercept(runtime, 'initModule', ({ args: [key], proceed }) =>
      runtime.moduleCache.has(key) ? proceed() : this.runFactory(key, proceed),
    );
    intercept(runtime, 'loadExports', ({ proceed }) => {
      const exports = proceed();
      const importer = this.inFactories.at(-1);
      return (importer && followsImportsOf(importer) && guard(() => withStandIns(exports))) || exports;
    });
    intercept(runtime, 'removeModuleCache', ({ args: [key], proceed }) => {
      this.replaced.set(ids.idOf(key), runtime.moduleCache.get(key)?.exports);
      try {
        return proceed();
      } finally {
        guard(() => this.remove(key));
      }
    });
  }

  exportsOf(id: string): unknown {
    const { runtime, ids } = this.parts;
    return runtime.moduleCache.get(ids.keyOf(id))?.exports ?? this.replaced.get(id);
  }

  private start(key: string, hot: HotContext): void {
    const { runtime, ids } = this.parts;
    if (ids.isPage(key)) return this.instances.pause();
    const id = ids.idOf(key);
    this.instances.start(id, hot);
    this.acceptedBy.delete(id);
    afterCall(hot, 'accept', (_, [callback]) => this.noteAccept(key, callback));
    afterCall(hot, 'acceptExports', (_, [, callback]) => this.noteAccept(key, callback));
    if (!followsImportsOf(id)) return;
    for (const imported of runtime.staticImports.get(key)?.edges ?? [])
      noteImport(id, runtime.moduleCache.get(imported)?.exports);
  }

  private runFactory(key: string, run: () => unknown): unknown {
    const { instances, parts } = this;
    const id = parts.ids.idOf(key);
    const caller = instances.isEvaluating ? instances.unfinished : undefined;
    const factory = parts.runtime.factories.get(key);
    if (factory) this.factories.set(id, factory);
    this.inFactories.push(id);
    try {
      return run();
    } catch (error) {
      guard(() => instances.fail(id, error));
      throw error;
    } finally {
      this.inFactories.pop();
      instances.end(id);
      instances.unfinished = caller;
      if (caller) instances.resume(caller);
    }
  }

  private noteAccept(key: string, callback: unknown): void {
    const id = this.parts.ids.idOf(key);
    const code = typeof callback === 'function' ? String(callback) : '';
    const refreshCheck = refreshCheckIn(code);
    if (refreshCheck) this.instances.exported(id, this.exportsOf(id) as object, refreshCheck);
    this.acceptedBy.set(id, refreshCheck ? FAST_REFRESH : libraryBehind(code));
    this.touchWithImporters(key);
  }

  private remove(key: string): void {
    const { host, client, ids } = this.parts;
    const id = ids.idOf(key);
    host.modules.dropped(id, { data: client.dataMap.get(key) });
    this.instances.prune(id);
    this.replaced.delete(id);
    this.touchWithImporters(key);
  }

  private touchWithImporters(key: string): void {
    const { host, runtime, ids } = this.parts;
    host.modules.touch(ids.idOf(key));
    for (const importer of runtime.getImporters(key)) host.modules.touch(ids.idOf(importer));
  }
}

function libraryBehind(callback: string): string | null {
  if (callback.includes('__VUE_HMR_RUNTIME__')) return 'Vue';
  return /\bHMR\]/.test(callback) ? 'Svelte' : null;
}
