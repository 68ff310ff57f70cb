import { isDeepEqual } from '../../../common/is-deep-equal.ts';
import { describeThrown } from '../../agent/page/describe-thrown.ts';
import { guard, guardAsync, reportFault } from '../../agent/page/guard.ts';
import { explainInvalidation } from '../../analysis/explain.ts';
import { walk } from '../../analysis/propagation.ts';
import { viteRule } from '../../analysis/rules/vite.ts';
import type { Invalidation } from '../../model/records/update-record.ts';
import type { Changed, GraphSource, ViteParts } from './graph-source.ts';
import type { Save, ServerModule } from './protocol.ts';
import { explainReload, htmlFileOf, isForThisPage } from './reloads.ts';
import { isOverridden, ownVerdict, refreshHeld } from './tab-verdicts.ts';
import type { HotContext, Verdict, ViteUpdate } from './vite-client.ts';

const FAILED_IN_CYCLE = 'The update failed inside a cycle of imports, and Vite reloads when that happens';

/** One save, from its announcement until the page is done with it. */
interface Change extends Changed {
  file?: string;
  save?: Save;
  /** The server's first, and one more for each module that calls `invalidate()`. */
  verdicts: Verdict[];
  received?: boolean;
  /** The updates from which `changed` is yet to be found. Until then it has the modules that they name. */
  unidentified?: ViteUpdate[];
}

/** Pairs each of Vite's verdicts with the save that caused it, and lets the client have it when the agent says. */
export class ViteUpdates {
  applying?: Change;
  /** Whether Vite's client is running modules for an update or a re-run. */
  isDelivering = false;
  private lastApplied?: Change;
  private readonly open = new Set<Change>();
  private examining?: Promise<void>;
  private invalidations: Invalidation[] = [];

  constructor(
    private readonly parts: ViteParts,
    private readonly source: GraphSource,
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

  announced(changed: string[], timestamp: number, file: string): void {
    const change = { changed, timestamp, file, save: this.parts.saves.of(file), verdicts: [] };
    for (const earlier of this.open)
      if (earlier.file === file && !earlier.received) this.open.delete(earlier);
    this.open.add(change);
    // With nothing to accept it and nothing to refuse it, no verdict will come.
    const { blockers, boundaries } = walk(viteRule, this.parts.modules.serverView, changed);
    if (blockers.length + boundaries.length === 0) this.receive(change);
  }

  take(verdict: Verdict): void {
    if (verdict.type === 'full-reload' && !isForThisPage(verdict, this.parts.root))
      return void this.parts.link.pass(verdict);
    const behind = verdict.hotscope?.cause ? undefined : this.changeBehind(verdict);
    const answersInvalidation = verdict.type === 'full-reload' && this.invalidations.length > 0;
    const examined = behind || answersInvalidation ? undefined : this.source.examine?.(verdict);
    const admit = (found?: Changed): void => {
      const change = behind ?? this.unannounced(verdict, found);
      change.verdicts.push(verdict);
      if (!change.received) this.receive(change);
    };
    if (behind || (!examined && !this.examining)) return admit();
    // In the order in which they came.
    const examining = (this.examining = Promise.all([examined?.catch(reportFault), this.examining]).then(
      ([found]) => {
        if (this.examining === examining) this.examining = undefined;
        guard(() => admit(found));
      },
    ));
  }

  /** Vite compiles a module only when the page asks for it, which is after the update was sent. */
  compiled(modules: ServerModule[]): void {
    const { changed = [], timestamp = Infinity } = this.lastApplied ?? {};
    const times = modules.filter(({ id }) => changed.includes(id)).map(({ compiledAt = 0 }) => compiledAt);
    if (Math.max(...times) >= timestamp) this.parts.host.updates.reached('compiled', Math.max(...times));
  }

  /** An error outside any update, just after a save, means that a plugin threw before Vite had decided on one. */
  failed(message: string): void {
    const { host, saves } = this.parts;
    const save = saves.last;
    if (!save || this.open.size > 0 || this.lastApplied?.save?.savedAt === save.savedAt || !saves.isJustNow)
      return;
    saves.last = undefined;
    host.updates.skip({
      changed: [save.id],
      cause: { kind: 'compile-error', message },
      trail: { saved: save.savedAt },
    });
  }

  /** Returns whether Vite may hear of it. */
  invalidate(module: string, message?: string): boolean {
    const counts = this.parts.host.updates.invalidated(module, message);
    if (counts) this.invalidations.push({ module, message });
    return counts;
  }

  async rerun(id: string): Promise<void> {
    const { host, link, modules } = this.parts;
    await this.source.renew(id);
    if (link.isLost) return host.updates.threw('fetch', id, "Vite's server is not connected");
    await this.deliver(ownVerdict(modules, [id]), id);
  }

  private changeBehind(verdict: Verdict): Change | undefined {
    const isBehind = ({ timestamp, file }: Change): boolean =>
      verdict.type === 'update'
        ? timestamp === verdict.updates[0]?.timestamp
        : file !== undefined && file === verdict.triggeredBy?.replaceAll('\\', '/');
    const candidates = [...this.open].filter(isBehind);
    const awaitsAnswer = this.invalidations.length > 0 ? this.applying : undefined;
    return candidates.find(({ received }) => !received) ?? awaitsAnswer ?? candidates.at(-1);
  }

  /** From a plugin, from an `invalidate()` outside any update, or from a server without our plugin. */
  private unannounced(verdict: Verdict, found: Changed | undefined): Change {
    const { modules } = this.parts;
    if (found?.timestamp !== undefined) modules.rename(found.changed, found.timestamp);
    if (found) return { ...found, verdicts: [] };
    if (verdict.type === 'full-reload') {
      const save = verdict.hotscope?.save;
      return { changed: [save?.id ?? htmlFileOf(verdict) ?? []].flat(), save, verdicts: [] };
    }
    const changed = [...new Set(verdict.updates.map(({ acceptedPath }) => modules.idOf(acceptedPath)))];
    const timestamp = verdict.updates[0]?.timestamp;
    if (this.source.identify) return { changed, timestamp, verdicts: [], unidentified: verdict.updates };
    if (timestamp !== undefined) modules.rename(changed, timestamp);
    return { changed, timestamp, verdicts: [] };
  }

  private receive(change: Change): void {
    const { host, modules } = this.parts;
    const { changed, verdicts, save } = change;
    change.received = true;
    this.open.add(change);
    modules.sync();
    const [invalidation] = this.applying || changed.length > 0 ? [] : this.invalidations;
    const reload = verdicts.find((verdict) => verdict.type === 'full-reload');
    const isInGraph = changed.some((id) => modules.tabView(id));
    host.updates.receive({
      trigger: changed.length > 0 ? 'save' : 'server',
      // A file that modules are only built from, such as a Sass partial, is what the user has saved.
      changed:
        save && !modules.server.modules.has(save.id) && !changed.includes(save.id)
          ? [save.id, ...changed]
          : changed,
      reloadReason:
        reload &&
        (reload.hotscope?.cause ??
          change.cause ??
          (invalidation ? explainInvalidation(invalidation) : explainReload(reload, changed, isInGraph))),
      // An update's stamp is the time at which the server heard of the save.
      trail: {
        saved: save?.savedAt ?? (reload ? undefined : change.timestamp),
        sent: verdicts[0]?.hotscope?.sentAt,
      },
      apply: (wasHeld) => this.apply(change, wasHeld),
    });
  }

  private async apply(change: Change, wasHeld: boolean): Promise<void> {
    const { modules } = this.parts;
    this.applying = this.lastApplied = change;
    this.invalidations = [];
    try {
      let travelling = change.changed;
      let invalidated: Invalidation[];
      do {
        await this.obey(change, travelling, wasHeld);
        if (this.invalidations.length > 0) await this.source.awaitServer(() => change.verdicts.length > 0);
        invalidated = this.invalidations.splice(0);
        if (invalidated.length > 0)
          travelling = invalidated.flatMap(({ module }) => modules.server.importersOf(module));
      } while (invalidated.length > 0 || change.verdicts.length > 0);
    } finally {
      this.applying = undefined;
      this.open.delete(change);
    }
  }

  private async obey(change: Change, travelling: string[], wasHeld: boolean): Promise<void> {
    const { host, link, modules } = this.parts;
    const sent = change.verdicts.shift();
    const verdict =
      !sent?.hotscope?.cause && isOverridden(modules, travelling) ? ownVerdict(modules, travelling) : sent;
    const [first = 'The update'] = travelling;
    if (!verdict) {
      if (travelling === change.changed && modules.tabView(first)?.runs)
        host.updates.ignored({ kind: 'lost-in-cycle' });
    } else if (verdict.type === 'full-reload') {
      host.updates.reloadUnlessHeld(() => link.pass(verdict));
    } else if (wasHeld) {
      const later = [...this.open]
        .flatMap(({ verdicts }) => verdicts)
        .flatMap((each) => (each.type === 'update' ? each.updates : []));
      await this.deliver(
        { type: 'update', updates: refreshHeld(modules, travelling, verdict.updates, later) },
        first,
      );
    } else {
      await this.deliver(verdict, first);
    }
  }

  private async deliver(verdict: Verdict, changed: string): Promise<void> {
    const { host, link, instances } = this.parts;
    if (verdict.type !== 'update') return;
    instances.unfinished = undefined;
    link.compileError = undefined;
    for (const update of verdict.updates) this.prepareForced(update);
    guard(() => this.source.beforeUpdate?.(verdict.updates));
    try {
      this.isDelivering = true;
      await link.hook.deliver(verdict);
    } catch (error) {
      // An accept callback or a dispose handler threw.
      host.updates.threw('run', changed, error);
    }
    await host.updates.offTheClock(guardAsync(() => this.catchUpWithUpdate()));
    this.isDelivering = false;
  }

  private async catchUpWithUpdate(): Promise<void> {
    const { host, modules } = this.parts;
    const change = this.applying;
    const found =
      change?.unidentified && (await this.source.identify?.(change.unidentified).catch(reportFault));
    if (change && found) {
      if (!isDeepEqual(found.changed, change.changed)) host.updates.identify(found.changed);
      Object.assign(change, { changed: found.changed, unidentified: undefined });
      modules.rename(found.changed, found.timestamp ?? 0);
    }
    await this.source.afterUpdate?.();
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
      host.updates.threw('fetch', this.applying?.changed[0] ?? accepted, link.compileError ?? error);
    }
    if (!isWithinCircularImport) return;
    const cycle = modules.server.cycleThrough(accepted) ?? modules.server.cycleThrough(thrower ?? accepted);
    const { message } = describeThrown(error);
    host.updates.reloading(
      cycle ? { kind: 'failed-in-cycle', cycle, error: message } : `${FAILED_IN_CYCLE}: ${message}`,
    );
  }
}
