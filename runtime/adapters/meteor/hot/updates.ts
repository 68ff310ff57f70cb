import type { AdapterHost } from '../../../agent/host.ts';
import { guard } from '../../../agent/page/guard.ts';
import { intercept } from '../../../agent/page/intercept.ts';
import { natives } from '../../../agent/page/natives.ts';
import type { Cause } from '../../../model/records/cause.ts';
import { compareAppBundles } from '../compare-bundles.ts';
import type { ImportGraph } from '../import-graph.ts';
import {
  type ChangeSet,
  type ChangesMessage,
  filesIn,
  type Module,
  type ServerMessage,
} from '../internals.ts';
import { originOf, resolveFrom, savedIdOf, shownIdOf } from '../module-ids.ts';
import type { Reloads } from '../reloads.ts';
import type { Scripts } from '../scripts.ts';
import type { ModuleHot } from './module-hot.ts';
import type { SocketListener, UpdateSocket } from './update-socket.ts';

export interface UpdatesParts {
  root: Module;
  socket: UpdateSocket;
  graph: ImportGraph;
  hot: ModuleHot;
  reloads: Reloads;
  scripts: Scripts;
  host: AdapterHost;
}

/** The content of a file that is re-run as it is. */
const UNCHANGED = { code: '/* hotscope: unchanged */' };

/** Takes the server's changes, and hands them on to Meteor when the agent says so. */
export class Updates implements SocketListener {
  /** Until the client has applied a change set, the server sends it again with each later one. */
  private readonly seen = new Set<string | undefined>();
  /** For each update that the agent has not yet let through, the messages that make it up. */
  private readonly waiting: ChangesMessage[][] = [];
  private readonly updatablePackages = new Set<string>();
  /** Meteor ignores eager messages from one that it refuses until the end of that build. */
  private refusesEager = false;
  private restarted = false;
  private reruns = 0;
  private comparing?: Promise<void>;

  constructor(private readonly parts: UpdatesParts) {
    parts.socket.listener = this;
    intercept(Object.getPrototypeOf(parts.root), '_replaceModule', ({ args: [, content], proceed }) => {
      if (content?.code !== UNCHANGED.code) return proceed();
      this.reruns++;
    });
  }

  connectionChanged(connected: boolean): void {
    this.parts.host.status.serverConnected(connected);
  }

  takes(message: ServerMessage): boolean {
    if (message.type === 'register-failed' && message.reason === 'wrong-secret') this.noteRestart();
    if (message.type !== 'changes') return false;
    if (!message.eager) this.refusesEager = false;
    // An eager message can always be dropped, because its changes come again when the build ends.
    else if (this.waiting.length > 0) return true;

    const fresh = message.changeSets.filter(({ id }) => !this.seen.has(id));
    for (const { reloadable, name } of fresh) if (reloadable && name) this.noteUpdatable(name);
    const changed = [...new Set(fresh.flatMap(filesIn).map((file) => this.shownIdOf(file)))];
    const reloadReason = explainUnsent(message.changeSets);

    if (message.eager) {
      this.refusesEager ||=
        reloadReason !== undefined || this.parts.host.updates.predict(changed) === 'reload';
      if (this.refusesEager) return false;
    }
    if (fresh.length === 0 && message.changeSets.length > 0) {
      // It only repeats earlier ones, so it must not overtake them.
      return this.waiting.at(-1)?.push(message) !== undefined;
    }
    this.receive(message, fresh, changed, reloadReason);
    return true;
  }

  rerun(module: Module): void {
    const before = this.reruns;
    const changedFiles = [{ path: module.id, content: UNCHANGED }];
    const changeSets = [{ id: `hotscope-${before}`, reloadable: true, changedFiles, addedFiles: [] }];
    // Meteor never reloads for an eager message, and does not take it for the server's latest.
    this.parts.socket.deliver({ type: 'changes', eager: true, changeSets });
    this.parts.hot.reportStranded();
    if (this.reruns === before)
      throw new Error('Meteor did not take the re-run. Try again when it has finished building.');
  }

  /** Why the server cannot send a save of this module, as a clause. */
  obstacleTo(id: string): string | null {
    if (this.restarted) return 'it was restarted after this page had loaded';
    const { origin, packageName } = originOf(id);
    if (origin === 'npm') return 'it belongs to an npm package';
    if (origin === 'package' && !this.updatablePackages.has(packageName ?? ''))
      return 'its package is not known to use hot-module-replacement';
    return id.endsWith('.json') ? 'it is a JSON file, for which Meteor may not even reload the page' : null;
  }

  private receive(
    message: ChangesMessage,
    fresh: ChangeSet[],
    changed: string[],
    reloadReason?: string,
  ): void {
    const { host, hot, reloads, scripts, socket } = this.parts;
    const messages = [message];
    this.waiting.push(messages);
    for (const { id } of fresh) if (id !== undefined) this.seen.add(id);

    const apply = (): void => {
      this.waiting.shift();
      const { failures } = hot;
      for (const each of messages) {
        guard(() => scripts.nameUpdates(each.changeSets));
        reloads.asPartOfUpdate(() => socket.deliver(each));
      }
      const cause = reloadReason === undefined ? this.whyIgnored(fresh, changed) : undefined;
      if (cause) host.updates.ignored(cause);
      // Meteor will try these again with the next save.
      if (hot.failures > failures) for (const { id } of fresh) this.seen.delete(id);
      guard(() => hot.reportStranded());
    };
    // The message holds the new code. Meteor does not tell when the file was saved.
    const trail = { compiled: fresh.at(-1)?.linkedAt, sent: natives.epochNow(), fetched: natives.epochNow() };
    const update = { trigger: 'save', changed, reloadReason, trail, apply } as const;
    const isUnnamed = message.changeSets.some(({ reloadable, name }) => !reloadable && !name);
    if (!isUnnamed && !this.comparing) return void host.updates.receive(update);

    // The server does not name the file, but its new bundle shows it. Later messages must not overtake this one.
    const comparing = (this.comparing = Promise.resolve(this.comparing).then(async () => {
      const cause = isUnnamed ? await compareAppBundles(scripts).catch(() => undefined) : undefined;
      const files = cause && [...cause.bare, ...cause.removed, ...cause.json];
      void host.updates.receive(
        cause && files?.length ? { ...update, changed: files, reloadReason: cause } : update,
      );
      if (this.comparing === comparing) this.comparing = undefined;
    }));
  }

  /** Meteor reports both of these as updated. */
  private whyIgnored(changeSets: ChangeSet[], changed: string[]): Cause | undefined {
    if (changed.length === 0) return { kind: 'empty-update' };
    // A file joins the bundle because something imports it, or else because Meteor loads it eagerly.
    const changesNothing = changeSets.every(({ changedFiles = [] }) => changedFiles.length === 0);
    const added = changed.filter((id) => !this.parts.graph.loaded(id));
    return changesNothing && added.length > 0 ? { kind: 'added-not-run', files: added } : undefined;
  }

  private shownIdOf({ path, content }: ReturnType<typeof filesIn>[number]): string {
    const module = resolveFrom(this.parts.root, path);
    return savedIdOf(module ? shownIdOf(module) : path, content.code);
  }

  private noteUpdatable(packageName: string): void {
    if (this.updatablePackages.has(packageName)) return;
    this.updatablePackages.add(packageName);
    this.parts.graph.touchAll();
  }

  private noteRestart(): void {
    this.restarted = this.parts.reloads.serverRestarted = true;
    this.parts.graph.touchAll();
    const text =
      'The Meteor server was restarted and sends this page no more updates, so the page may lack a save. Reload it.';
    this.parts.host.status.notify('restarted', { topic: 'updates', text });
  }
}

function explainUnsent(changeSets: ChangeSet[]): string | undefined {
  if (changeSets.length === 0)
    return 'The server has new code but no record of what changed, so it could not send an update.';
  const unsent = changeSets.find(({ reloadable }) => !reloadable);
  if (!unsent) return undefined;
  if (unsent.name) return `The server could not send a change to the package ${unsent.name} as an update.`;
  return (
    'The server could not send this save as an update and does not name the file: it never can when a module ' +
    'leaves the bundle, a JSON file joins it, or an import turns from static to dynamic or back.'
  );
}
