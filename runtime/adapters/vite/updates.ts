import { isDeepEqual } from '../../../common/is-deep-equal.ts';
import { guard, reportFault } from '../../agent/page/guard.ts';
import { natives } from '../../agent/page/natives.ts';
import { explainInvalidation } from '../../analysis/explain.ts';
import { walk } from '../../analysis/propagation.ts';
import { viteRule } from '../../analysis/rules/vite.ts';
import type { Invalidation } from '../../model/records/update-record.ts';
import { type Change, Changes } from './changes.ts';
import { Delivery } from './delivery.ts';
import type { Changed, GraphSource, ViteParts } from './graph-source.ts';
import type { ServerModule } from './protocol.ts';
import { explainReload, isForThisPage } from './reloads.ts';
import { isOverridden, ownVerdict, refreshHeld } from './tab-verdicts.ts';
import type { Verdict } from './vite-client.ts';

/** What follows a reload this closely is about the same save. A page that is still there later has refused to unload. */
const UNLOADING_MS = 1000;

/** Records each save, and lets the client have Vite's verdict on it when the agent says. */
export class ViteUpdates {
  readonly delivery: Delivery;
  applying?: Change;
  private readonly changes: Changes;
  private lastApplied?: Change;
  private examining?: Promise<void>;
  private invalidations: Invalidation[] = [];
  private reloadedAt = -Infinity;

  constructor(
    private readonly parts: ViteParts,
    private readonly source: GraphSource,
  ) {
    this.changes = new Changes(parts, source.identify !== undefined);
    this.delivery = new Delivery(parts, source, () => this.identifyAtOnce());
  }

  announced(changed: string[], timestamp: number, file: string): void {
    const change = this.changes.announced(changed, timestamp, file);
    // With nothing to accept it and nothing to refuse it, no verdict will come.
    const { blockers, boundaries } = walk(viteRule, this.parts.modules.serverView, changed);
    if (blockers.length + boundaries.length === 0) this.receive(change);
  }

  take(verdict: Verdict): void {
    if (verdict.type === 'full-reload' && !isForThisPage(verdict, this.parts.root))
      return void this.parts.link.pass(verdict);
    const awaitsAnswer = this.invalidations.length > 0 ? this.applying : undefined;
    const behind = verdict.hotscope?.cause ? undefined : this.changes.behind(verdict, awaitsAnswer);
    const answersInvalidation = verdict.type === 'full-reload' && this.invalidations.length > 0;
    const examined = behind || answersInvalidation ? undefined : this.source.examine?.(verdict);
    const admit = (found?: Changed): void => {
      const change = behind ?? this.changes.unannounced(verdict, found);
      change.verdicts.push(verdict);
      this.receive(change);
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
    const save = this.changes.unansweredSave;
    if (!save || this.applying) return;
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
    const verdict = ownVerdict(modules, [id]);
    if (verdict.type === 'update') await this.delivery.deliver(verdict.updates, id);
  }

  private receive(change: Change): void {
    const { host, modules } = this.parts;
    const { changed, verdicts, save } = change;
    if (change.received) return;
    if (natives.now() - this.reloadedAt < UNLOADING_MS) return this.addToReload(change);
    change.received = true;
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

  /** Astro asks for a reload and names no file, and then Vite sends its own verdict on that file. */
  private addToReload(change: Change): void {
    const { host, link, modules } = this.parts;
    const { changed, isUnidentified, verdicts } = change;
    // A module that accepts an update may not be the saved one, but a part of a file changes only with its file.
    host.updates.identify(changed.filter((id) => !isUnidentified || modules.describe(id)?.partOf));
    this.changes.close(change);
    for (const verdict of verdicts) void link.pass(verdict);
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
      this.changes.close(change);
    }
  }

  private async obey(change: Change, travelling: string[], wasHeld: boolean): Promise<void> {
    const { host, link, modules } = this.parts;
    const sent = change.verdicts.shift();
    const isOwn = !sent?.hotscope?.cause && isOverridden(modules, travelling);
    if (isOwn) change.verdicts.length = 0;
    const verdict = isOwn ? ownVerdict(modules, travelling) : sent;
    const [first = 'The update'] = travelling;
    if (!verdict) {
      if (travelling === change.changed && modules.tabView(first)?.runs)
        host.updates.ignored({ kind: 'lost-in-cycle' });
    } else if (verdict.type === 'full-reload') {
      host.updates.reloadUnlessHeld(() => {
        this.reloadedAt = natives.now();
        void link.pass(verdict);
      });
    } else {
      const updates = wasHeld
        ? refreshHeld(modules, travelling, verdict.updates, this.changes.pendingUpdates)
        : verdict.updates;
      await this.delivery.deliver(updates, first, () => this.identify(change));
    }
  }

  private identifyAtOnce(): void {
    const { isUnidentified, firstUpdates = [] } = this.applying ?? {};
    if (isUnidentified) this.parts.host.updates.identify(this.source.identifyAtOnce?.(firstUpdates) ?? []);
  }

  private async identify(change: Change): Promise<void> {
    const { host, modules } = this.parts;
    const found = change.isUnidentified && (await this.source.identify?.(change.firstUpdates ?? []));
    if (!found) return;
    if (found.remark !== undefined || !isDeepEqual(found.changed, change.changed))
      host.updates.identify(found.changed, found.remark);
    Object.assign(change, { changed: found.changed, isUnidentified: false });
    // Where an update is repeated, the server keeps the stamp of the last.
    const last = change.verdicts.findLast((verdict) => verdict.type === 'update');
    modules.rename(found.changed, last?.updates[0]?.timestamp ?? found.timestamp ?? 0);
  }
}
