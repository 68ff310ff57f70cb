import { guard } from '../../agent/page/guard.ts';
import { intercept } from '../../agent/page/intercept.ts';
import type { MessageTaker } from '../bundlers/vite-connection.ts';
import type { ViteMessage } from '../vite/vite-client.ts';
import type { Push, Walk } from './internals.ts';
import type { RolldownParts } from './parts.ts';
import { takeReload } from './server-reloads.ts';

const FORCED = 'Hotscope forces a module to decline';
/** The client's reasons that the import graph gives too, and with the chain. */
const TOLD_BY_GRAPH = new RegExp(`^(no hmr boundary found|no importers to handle|${FORCED})`);

interface Applying {
  changed: string[];
  isRerun?: boolean;
}

/** Lets the client have each save when the agent says, and makes its decision follow the user's overrides. */
export class RolldownUpdates implements MessageTaker {
  /** Called when the server tells of a save. */
  onPush?: () => void;
  private applying?: Applying;
  /** The pushes that the client has not been given yet, oldest first. */
  private readonly waiting: Push[] = [];

  constructor(private readonly parts: RolldownParts) {
    this.takePushes();
    this.takeOtherUpdates();
    this.followOverrides();
    this.followFailures();
  }

  get isApplying(): boolean {
    return this.applying !== undefined;
  }

  take(message: ViteMessage, deliver: () => void): boolean {
    return message.type === 'full-reload' && takeReload(this.parts, message, deliver);
  }

  /** Returns whether the client may hear of it. */
  invalidate(id: string, message?: string): boolean {
    return !this.applying || this.parts.host.updates.invalidated(id, message);
  }

  rerun(id: string): Promise<void> {
    const { client, ids } = this.parts;
    const keys = [ids.keyOf(id)];
    return this.apply({ changed: [id], isRerun: true }, () => {
      client.applyQueue = client.applyQueue
        .then(() => client.runUpdate(keys))
        .catch((error) => client.warnFailedUpdate(error, keys));
    });
  }

  private takePushes(): void {
    const { host, runtime, client, ids } = this.parts;
    intercept(client, 'handlePush', ({ args, proceed }) => {
      const [push] = args as [Push];
      host.status.update({ compileError: undefined });
      guard(() => this.onPush?.());
      const isNews = !client.reloadPending && push.gen > runtime.appliedGen;
      if (!isNews && this.waiting.length === 0) return proceed();
      const changed = push.changedIds.map(ids.idOf);
      const page = push.changedIds.find((key) => ids.isPage(key) && runtime.moduleCache.has(key));
      this.waiting.push(push);
      return void host.updates.receive({
        trigger: 'save',
        changed,
        reloadReason: page && `${ids.idOf(page)} is the HTML of the page, which Vite cannot update.`,
        apply: () => {
          this.waiting.shift();
          return this.apply({ changed }, proceed);
        },
      });
    });

    // Each patch tells of the saves that the page has missed, so a lazy import or a re-run would apply the held ones.
    intercept(runtime, 'catchUp', ({ args: [gen, missed], proceed }) => {
      const [held] = host.updates.holding ? this.waiting : [];
      if (!held) return proceed();
      return proceed([Math.min(gen, held.gen - 1), missed.filter((each: Push) => each.gen < held.gen)]);
    });
  }

  /** Those that no push starts: saves from before the socket had opened, and a module's own call of `invalidate()`. */
  private takeOtherUpdates(): void {
    const { host, runtime, client, ids } = this.parts;
    intercept(client, 'catchUpMissedUpdates', ({ proceed }) => {
      if (this.applying || !(runtime.missedUpdate() || runtime.hasCaughtUpChanges())) return proceed();
      const changed = [...runtime.caughtUpChangedIds.keys()].map(ids.idOf);
      return host.updates.receive({
        trigger: 'save',
        changed,
        apply: () => this.apply({ changed }, proceed),
      });
    });
    intercept(client, 'invalidateLocally', ({ args: [key, , message], proceed }) => {
      if (this.applying) return proceed();
      const id = ids.idOf(key);
      const start = (): unknown => this.invalidate(id, message) && proceed();
      const changed = [id];
      return void host.updates.receive({
        trigger: 'server',
        changed,
        apply: () => this.apply({ changed }, start),
      });
    });
  }

  private followOverrides(): void {
    const { host, client, ids } = this.parts;
    const overrideOf = (key: string): unknown => host.modules.overrides.get(ids.idOf(key));
    intercept(
      client,
      'isSelfAccepted',
      ({ args: [key], proceed }) => overrideOf(key) === 'accept' || proceed(),
    );
    intercept(client, 'computeHmrUpdate', ({ args: [, options], proceed }): Walk => {
      guard(() => this.noteCaughtUp(options?.caughtUpIds ?? []));
      const walk: Walk = proceed();
      const isDeclined =
        walk.type === 'update' && walk.updateSet.some((key) => overrideOf(key) === 'decline');
      return isDeclined ? { type: 'full-reload', reason: FORCED } : walk;
    });
  }

  /** A patch has brought later saves too, which the client applies in the same go. */
  private noteCaughtUp(keys: string[]): void {
    const { applying, parts } = this;
    const changed = [...new Set([...(applying?.changed ?? []), ...keys.map(parts.ids.idOf)])];
    if (!applying || changed.length === applying.changed.length) return;
    applying.changed = changed;
    parts.host.updates.identify(changed);
  }

  private followFailures(): void {
    const { host, client } = this.parts;
    const changed = (): string => this.applying?.changed[0] ?? 'The update';
    intercept(client, 'warnFailedUpdate', ({ args: [error], proceed }) => {
      guard(() => host.updates.threw('run', changed(), error));
      return proceed();
    });
    intercept(client, 'requestFullReload', ({ args: [reason], proceed }) => {
      if (client.reloadPending) return;
      if (this.applying?.isRerun) return host.updates.threw('fetch', changed(), reason);
      const words = `Vite's client asked for a reload: ${String(reason).replace(/\.$/, '')}.`;
      host.updates.reloadUnlessHeld(proceed, TOLD_BY_GRAPH.test(reason) ? undefined : words);
    });
  }

  private async apply(update: Applying, start: () => unknown): Promise<void> {
    const { client } = this.parts;
    this.applying = update;
    try {
      start();
      // A module that invalidates adds to the queue.
      for (let awaited; awaited !== client.applyQueue;) await (awaited = client.applyQueue);
    } finally {
      this.applying = undefined;
    }
  }
}
