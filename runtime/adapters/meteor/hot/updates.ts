import type { AdapterHost } from '../../../agent/host.ts';
import { guard } from '../../../agent/page/guard.ts';
import { intercept } from '../../../agent/page/intercept.ts';
import type { ImportGraph } from '../import-graph.ts';
import {
  type ChangeSet,
  type ChangesMessage,
  filesIn,
  type Module,
  type ServerMessage,
} from '../internals.ts';
import { originOf, resolveFrom, shownIdOf } from '../module-ids.ts';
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

const NO_FILES =
  'the server sent an update without any file, as it does when a JSON file changes. Reload the page to get it.';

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
    const changed = [...new Set(fresh.flatMap(filesIn).map(({ path }) => this.shownIdOf(path)))];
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
      if (changed.length === 0 && reloadReason === undefined)
        host.updates.threw('fetch', 'the saved file', NO_FILES);
      // Meteor will try these again with the next save.
      if (hot.failures > failures) for (const { id } of fresh) this.seen.delete(id);
      guard(() => hot.reportStranded());
    };
    void host.updates.receive({ trigger: 'save', changed, reloadReason, apply });
  }

  private shownIdOf(path: string): string {
    const module = resolveFrom(this.parts.root, path);
    return module ? shownIdOf(module) : path;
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
