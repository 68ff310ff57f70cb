import { basename, posix } from 'node:path';
import type { DevEnvironment, HotPayload, ViteDevServer } from 'vite';
import type { Save, SaveNews, VerdictNote } from '../../../runtime/adapters/vite/protocol.ts';
import { modifiedAt, saveTimeOf } from '../save-time.ts';
import { MissedSaves } from './missed-saves.ts';
import type { Outbox } from './outbox.ts';
import { ReloadCauses } from './reload-causes.ts';
import { WatchCoverage } from './watch-coverage.ts';

const LOOK_INTERVAL_MS = 500;
const WATCHER_PATIENCE_MS = 1500;
/** chokidar's default for `awaitWriteFinish`. */
const WRITE_FINISH_MS = 2000;
/** A plugin that reloads for a file often does so from a timer. */
const PLUGIN_PATIENCE_MS = 200;
const JUST_BEFORE_MS = 1500;
/** An install changes thousands of files at once. */
const MOST_RECORDS = 5;
const LONGEST_MAPPED = 200_000;
const EDITORS_FILE = /(~|\.sw[a-p]|\.tmp|\.DS_Store|___jb_\w+)$|^\.#/;

/** Tells pages what only the server knows of a save: the file, that it went nowhere, and who reloads for it. */
export class SaveReporter {
  readonly coverage: WatchCoverage;
  private readonly environment: DevEnvironment;
  private readonly missed: MissedSaves;
  private readonly reloads: ReloadCauses;
  /** The saves of the last moment, oldest first. */
  private recent: (Save & { file: string; noticedAt: number; isAnswered?: boolean })[] = [];
  /** Runs once a page has asked for this news. */
  private looking?: NodeJS.Timeout;

  constructor(
    private readonly server: ViteDevServer,
    private readonly outbox: Outbox,
  ) {
    this.environment = server.environments.client;
    this.coverage = new WatchCoverage(server);
    this.reloads = new ReloadCauses(this.environment);
    const { interval = 0, awaitWriteFinish } = server.config.server.watch ?? {};
    const writeFinish = awaitWriteFinish
      ? (Object(awaitWriteFinish).stabilityThreshold ?? WRITE_FINISH_MS)
      : 0;
    this.missed = new MissedSaves(
      (file, isBundled) => this.coverage.whyUnwatched(file, isBundled),
      WATCHER_PATIENCE_MS + 2 * interval + writeFinish,
    );
    // Ahead of Vite's own listener, which may reload at once.
    for (const event of ['change', 'add', 'unlink'])
      server.watcher.prependListener(event, (file: string) =>
        this.guard(() => this.noticed(file.replaceAll('\\', '/'), event)),
      );
    outbox.noteOn = (verdict, caller) => this.looking && this.guard(() => this.noteOn(verdict, caller));
  }

  subscribe(reply: (news: SaveNews) => void): void {
    this.looking ??= setInterval(() => this.guard(() => this.look()), LOOK_INTERVAL_MS).unref();
    reply(this.describeMissed());
  }

  close(): void {
    clearInterval(this.looking);
    this.looking = undefined;
  }

  compiled(file: string): void {
    this.reloads.compiled(file);
    if (this.environment.depsOptimizer?.isOptimizedDepFile(file)) this.missed.noteBundle(file);
    else if (this.missed.noteKnown(file, { isNew: true })) this.send(this.describeMissed());
  }

  /** Vite's plugins have left no module to update for this file. */
  wentNowhere(file: string): void {
    const save = this.recent.findLast((each) => each.file === file);
    if (!this.looking || !save) return;
    const { moduleGraph } = this.environment;
    const isModule = Boolean(moduleGraph.getModulesByFile(file)?.size);
    setTimeout(() => {
      const isMisspelled =
        !isModule &&
        [...moduleGraph.fileToModulesMap.keys()].some((each) => each.toLowerCase() === file.toLowerCase());
      if (save.isAnswered || isMisspelled || this.missed.isBundled(file) || modifiedAt(file) === undefined)
        return;
      const { id, savedAt } = save;
      this.send({
        type: 'skipped',
        id,
        savedAt,
        url: this.plainUrlOf(file),
        cause: { kind: isModule ? 'taken-by-plugin' : 'unused-file' },
      });
    }, PLUGIN_PATIENCE_MS).unref();
  }

  private noticed(file: string, event: string): void {
    if (event !== 'change') this.coverage.forget();
    if (this.missed.noteKnown(file, { isNew: false })) this.send(this.describeMissed());
    if (EDITORS_FILE.test(basename(file))) return;
    const noticedAt = Date.now();
    const save = { id: this.coverage.idOf(file), savedAt: saveTimeOf(file, noticedAt) };
    this.recent = [...this.recent.slice(1 - MOST_RECORDS), { ...save, file, noticedAt }];
    const restarts = this.restartsFor(file);
    this.send({ type: 'saved', ...save, restarts, maps: this.mapsOf(file) });
    if (restarts) this.outbox.flush();
    if (this.server.config.server.hmr === false && this.environment.moduleGraph.getModulesByFile(file)?.size)
      this.send({ type: 'skipped', ...save, cause: { kind: 'updates-off', setting: 'server.hmr: false' } });
  }

  /** Vite is about to forget them, and the page's cache gives a module's text to no script. */
  private mapsOf(file: string): [url: string, map: object][] {
    return [...(this.environment.moduleGraph.getModulesByFile(file) ?? [])].flatMap(
      ({ url, transformResult }) =>
        transformResult?.map?.mappings && transformResult.code.length < LONGEST_MAPPED
          ? [[url, transformResult.map]]
          : [],
    );
  }

  private plainUrlOf(file: string): string {
    const { publicDir, root, base } = this.server.config;
    return base + posix.relative(publicDir && file.startsWith(`${publicDir}/`) ? publicDir : root, file);
  }

  private restartsFor(file: string): boolean {
    const { configFile, configFileDependencies, envDir, mode } = this.server.config;
    const envFiles = ['', '.local', `.${mode}`, `.${mode}.local`].map((suffix) => `${envDir}/.env${suffix}`);
    return [configFile, ...configFileDependencies, ...envFiles].includes(file);
  }

  private look(): void {
    const found = this.missed.look();
    if (found.length > 0) this.send(this.describeMissed());
    for (const { file, savedAt, unwatched } of found.slice(0, MOST_RECORDS))
      this.send({
        type: 'skipped',
        id: this.coverage.idOf(file),
        savedAt,
        cause: { kind: 'missed-save', unwatched },
      });
  }

  private describeMissed(): SaveNews {
    const facts = this.missed.all.map(({ file, unwatched }) => ({
      kind: 'missed-save' as const,
      module: this.coverage.idOf(file),
      unwatched,
    }));
    return { type: 'missed', facts };
  }

  private noteOn(payload: HotPayload, caller: string): VerdictNote {
    const sentAt = Date.now();
    const last = this.recent.findLast(({ noticedAt }) => sentAt - noticedAt < JUST_BEFORE_MS);
    if (payload.type !== 'full-reload') {
      // A framework may update a route for a file that only its server runs.
      if (last) last.isAnswered = true;
      return { sentAt };
    }
    const namedFile = payload.triggeredBy?.replaceAll('\\', '/') ?? payload.path?.match(/.*\.html$/)?.[0];
    const cause = this.reloads.causeOf(
      caller,
      last && { file: last.file, delay: sentAt - last.savedAt },
      namedFile,
    );
    if (!last || cause?.kind === 'dependencies-bundled') return { sentAt, cause };
    last.isAnswered = true;
    return { sentAt, cause, save: cause && { id: last.id, savedAt: last.savedAt } };
  }

  /** These run inside Vite's own work, which a fault of ours must not stop. */
  private guard<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.server.config.logger.warnOnce(
        `Hotscope could not follow a save. The app is not affected. ${error}`,
      );
      return undefined;
    }
  }

  private send(news: SaveNews): void {
    if (this.looking) this.outbox.send(news);
  }
}
