import type { AdapterHost } from '../../agent/host.ts';
import { listen } from '../../agent/page/natives.ts';
import type { NextMessage } from '../../libraries/next.ts';
import type { WatchedHot } from '../bundlers/watched-hot.ts';
import { NextApp } from '../next/next-app.ts';
import type { Change, NextBundler } from '../next/next-bundler.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import type { Instance, InstanceListener } from './instances.ts';
import type { ModuleIds } from './module-ids.ts';
import type { Sources } from './sources.ts';
import { CHUNK_LISTS, type ChunkListMessage, chunkUrl, UPDATE_LISTENERS } from './turbopack-runtime.ts';

const EMPTY_UPDATE = {
  type: 'partial',
  instruction: { type: 'ChunkListUpdate', merged: [{ type: 'EcmascriptMergedUpdate' }] },
};
const NO_UPDATE = 'Turbopack could not make an update from the chunks that this page has';

/** Reads Turbopack's share of Next's messages, and makes updates of its own for a re-run. */
export class TurbopackUpdates implements NextBundler, InstanceListener {
  readonly label = 'Turbopack';
  readonly styleHeading = /^\/\* (\[[\w-]+\]\/.* \(css.*\)) \*\/$/m;
  readonly next: NextApp;
  private readonly connection: DevConnection;
  private applyUpdate?: (update: object) => void;
  private rerunning = false;

  constructor(
    private readonly host: AdapterHost,
    private readonly ids: ModuleIds,
    private readonly sources: Sources,
  ) {
    this.connection = new DevConnection(host.status);
    this.next = new NextApp(host, this);
  }

  fileOf(name: string): string {
    return this.ids.fileOf(name.replace(/^\.\//, '[project]/'));
  }

  async serverFilesOf(sources: string[]): Promise<(string | undefined)[]> {
    await this.sources.settle();
    // Where the page's own maps cannot be read, the stand-ins for its client components still show the root.
    this.sources.findRootIn(
      sources.map((source) => source.replace(/\/(__nextjs-internal-)?proxy\.[cm]js$/, '')),
    );
    return sources.map((source) => this.sources.moduleIdOf(source));
  }

  onSocket(socket: WebSocket): void {
    this.connection.watch(socket);
    listen(socket, 'open', () => this.host.status.serverConnected(true));
    listen(socket, 'close', () => this.host.status.serverConnected(false));
  }

  onRun({ id, module }: Instance): void {
    this.next.noteModule(id, module);
    this.host.imports.changed();
  }

  onError(): boolean {
    this.next.reloads.noteError();
    return !this.rerunning;
  }

  changeIn({ type, data }: NextMessage): Change | undefined {
    if (type !== 'turbopack-message') return undefined;
    const lists = [data as ChunkListMessage].flat();
    if (lists.some((list) => list.type === 'restart')) return { kind: 'reload', because: NO_UPDATE };
    const files = this.changedStyles(lists);
    const merged = lists.flatMap(({ instruction }) => instruction?.merged ?? []);
    const entries = merged.flatMap((update) => Object.entries(update.entries ?? {}));
    // A module that only joins a chunk runs when something imports it.
    const added = new Set(
      merged.flatMap(({ chunks = {} }) =>
        Object.values(chunks).flatMap((each) => each.added ?? each.modules ?? []),
      ),
    );
    const changed = entries.filter(([name]) => !added.has(name)).map(([name]) => this.ids.of(name));
    const beforeApply = (): void => entries.forEach(([name, entry]) => this.sources.noteVersion(name, entry));
    if (changed.length > 0) return { kind: 'modules', changed: [...new Set(changed)], beforeApply };
    beforeApply();
    return files && { kind: 'handled', what: 'styles', files };
  }

  rerun(watched: WatchedHot): void {
    this.applyUpdate ??= listenerOfNewChunkList();
    this.rerunning = true;
    try {
      watched.markChanged();
      this.applyUpdate(EMPTY_UPDATE);
    } catch (error) {
      // What a module throws is recorded where it is thrown.
      if (Object(error).name === 'UpdateApplyError') throw error;
    } finally {
      this.rerunning = false;
    }
  }

  private changedStyles(lists: ChunkListMessage[]): Promise<string[]> | undefined {
    const chunks = new Map(lists.flatMap(({ instruction }) => Object.entries(instruction?.chunks ?? {})));
    const styles = [...chunks].filter(([path]) => path.endsWith('.css'));
    if (styles.length === 0) return undefined;
    const changes = styles.map(([path, { type }]) => {
      if (type === 'deleted') this.next.styles.forget(chunkUrl(path));
      return type === 'total' ? this.next.styles.changedIn(chunkUrl(path)) : [];
    });
    return Promise.all(changes).then((files) => files.flat());
  }
}

/** The runtime hands out its way to apply an update for each chunk list. This one is empty, and no server hears of it. */
function listenerOfNewChunkList(): (update: object) => void {
  const real = Reflect.get(window, UPDATE_LISTENERS);
  const given: [string, (update: object) => void][] = [];
  Reflect.set(window, UPDATE_LISTENERS, given);
  try {
    Reflect.get(window, CHUNK_LISTS).push({ script: 'hotscope.js', chunks: [], source: 'dynamic' });
  } finally {
    Reflect.set(window, UPDATE_LISTENERS, real);
  }
  if (!given[0]) throw new Error('This release of Turbopack gives Hotscope no way to apply an update.');
  return given[0][1];
}
