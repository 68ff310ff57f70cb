import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Problem } from '../../modules/wire.ts';
import { toProblem } from '../compiler/compile-error.ts';
import type { Target } from '../compiler/compiled.ts';
import { ModuleGraph } from '../compiler/module-graph.ts';
import { Page, PAGE_FILE } from '../compiler/page.ts';
import { isPackageFile, Resolver } from '../compiler/resolver.ts';
import { SourceReader } from '../compiler/source-reader.ts';
import { builtFile } from '../package-root.ts';
import { UserError } from '../user-error.ts';
import { type Change, History, type UnnumberedChange } from './history.ts';
import { type Publication, Publisher } from './publisher.ts';
import { Watcher } from './watcher.ts';

/** A missing file or package can turn up anywhere, so it is looked for rather than watched for. */
const RETRY_INTERVAL_MS = 500;

interface LiveAppEvents {
  change: [Change];
  problems: [Problem[]];
  warning: [string];
}

/** An app's folder, kept compiled: each save becomes an update, a reload or a list of problems. */
export class LiveApp extends EventEmitter<LiveAppEvents> {
  readonly root: string;
  readonly resolver: Resolver;
  readonly history = new History();
  readonly publisher: Publisher;
  /** The last index.html that was sound. */
  page?: Page;
  problems: Problem[] = [];

  private readonly graph: ModuleGraph;
  private readonly watcher: Watcher;
  private readonly changedFiles = new Set<string>();
  /** Files that pages load as they are, by URL path, so that only a reload can renew them. */
  private readonly staticFiles = new Map<string, string>();
  /** By file: text that stands in for what is on disk. */
  private readonly replacements = new Map<string, string>();
  private integration?: Target;
  private pageProblem?: Problem;
  private work: Promise<void> = Promise.resolve();
  private retryTimer?: NodeJS.Timeout;

  constructor(root: string) {
    super();
    this.resolver = new Resolver(root, 'development');
    this.root = this.resolver.root;
    this.watcher = new Watcher(
      this.root,
      (file) => this.enqueue(file),
      (error) => this.emit('warning', `Some saves will go unnoticed: ${error.message}`),
    );
    this.graph = new ModuleGraph(this.resolver, 'development', this.open);
    this.publisher = new Publisher(this.graph);
  }

  /** The ids of the entries; none until all of them can run. */
  get runnableEntries(): string[] {
    return this.entries.every((id) => this.publisher.modules.has(id)) ? this.entries : [];
  }

  start(): Promise<void> {
    this.enqueue(this.pageFile);
    return this.idle();
  }

  /** Resolves once every save that has been noticed is published. */
  idle(): Promise<void> {
    return this.work;
  }

  /** As `idle`, but it also looks for files that the page names, in folders that were not there to be watched. */
  catchUp(): Promise<void> {
    if (this.pageIsOutdated) this.enqueue(this.pageFile);
    return this.idle();
  }

  async close(): Promise<void> {
    await this.idle();
    this.watcher.close();
    await this.idle();
    clearTimeout(this.retryTimer);
  }

  /** The source of a module, or of `/index.html`, as the app has it now. */
  sourceOf(id: string): Promise<string> {
    return new SourceReader(this.open, false).source(this.fileOf(id));
  }

  /** As if a module, or `/index.html`, were saved with this text. The disk is not touched. */
  replace(id: string, source: string): Promise<void> {
    this.replacements.set(this.fileOf(id), source);
    this.enqueue(this.fileOf(id));
    return this.idle();
  }

  /** Goes back to the files on disk. */
  restore(): void {
    for (const file of this.replacements.keys()) this.enqueue(file);
    this.replacements.clear();
  }

  watchStaticFile(path: string, file: string): void {
    this.staticFiles.set(file, path);
    this.watcher.add(file);
  }

  private readonly open = (file: string): string | undefined => {
    if (!isPackageFile(file)) this.watcher.add(file);
    return this.replacements.get(file);
  };

  private fileOf(id: string): string {
    const file = id === `/${PAGE_FILE}` ? this.pageFile : this.graph.fileOf(id);
    if (!file)
      throw new UserError(
        `The app has no module '${id}'. An id is a path from the app's root, such as '/main.js'.`,
      );
    return file;
  }

  private get entries(): string[] {
    return [...(this.integration ? [this.integration] : []), ...(this.page?.entries ?? [])].map(
      ({ id }) => id,
    );
  }

  private get pageIsOutdated(): boolean {
    return (
      this.pageProblem !== undefined || this.page?.missingFiles.some((file) => existsSync(file)) === true
    );
  }

  private get pageFile(): string {
    return join(this.root, PAGE_FILE);
  }

  private enqueue(file?: string): void {
    if (file !== undefined) this.changedFiles.add(file);
    this.work = this.work
      // One save is several events, which all arrive in this turn.
      .then(() => nextTurn())
      .then(() => (this.changedFiles.size > 0 || file === undefined ? this.build() : undefined))
      .catch((error) => void this.emit('warning', `The build failed unexpectedly: ${error.stack}`));
  }

  private async build(): Promise<void> {
    const files = new Set(this.changedFiles);
    this.changedFiles.clear();
    const couldRun = this.runnableEntries.length > 0;

    const pageChanged = (files.has(this.pageFile) || this.pageIsOutdated) && (await this.readPage());
    const compiled = await this.compile(files);
    await this.addIntegration();
    for (const file of [...this.resolver.configFiles, ...(this.page?.missingFiles ?? [])])
      this.watcher.add(file);
    // An entry has no importer but the page, which must then say that it is missing.
    if (!this.pageProblem && this.page?.entries.some(({ file }) => !existsSync(file ?? '')))
      this.enqueue(this.pageFile);
    const publication = this.publisher.publish(compiled, this.entries, pageChanged);
    const staticPath = [...files]
      .map((file) => this.staticFiles.get(file))
      .find((path) => path !== undefined);

    if (this.runnableEntries.length > 0) {
      if (pageChanged) this.reload([`/${PAGE_FILE}`], `/${PAGE_FILE} changed, and it is not a module.`);
      else if (!couldRun) this.reload(compiled, 'The app could not start before, and now it compiles.');
      else this.update(publication);
      if (staticPath) this.reload([staticPath], `${staticPath} changed, and it is not a module.`);
    }
    this.reportProblems();
  }

  private async compile(files: Set<string>): Promise<string[]> {
    if ([...this.resolver.configFiles].some((file) => files.has(file)))
      return this.graph.rebuildAll((file) => !isPackageFile(file));
    return files.size > 0 ? this.graph.update(files) : this.graph.retry();
  }

  /** Fast Refresh must run before React does, so a page that is open gets it only with its next load. */
  private async addIntegration(): Promise<void> {
    if (this.integration || !this.graph.usesPackage('react')) return;
    this.integration = this.resolver.targetOf(builtFile('react-refresh.js'));
    await this.graph.add([this.integration]);
  }

  /** Resolves to whether the page is sound and different. */
  private async readPage(): Promise<boolean> {
    const previous = this.page;
    this.resolver.forgetFileSystem();
    try {
      const source = await new SourceReader(this.open, previous !== undefined).text(this.pageFile);
      this.page = new Page(source, this.resolver);
      this.pageProblem = undefined;
    } catch (error) {
      this.pageProblem = toProblem(`/${PAGE_FILE}`, error);
      return false;
    }
    await this.graph.add(this.page.entries);
    const essence = (page?: Page): unknown => [page?.source, page?.entries, page?.missingFiles];
    return !isDeepStrictEqual(essence(this.page), essence(previous));
  }

  private update({ changed, added, removed }: Publication): void {
    if (changed.length + removed.length === 0) return;
    this.announce({
      type: 'update',
      changed: changed.map(({ descriptor }) => descriptor),
      code: Object.fromEntries(changed.map(({ descriptor, compiled }) => [descriptor.hash, compiled.code])),
      added: added.map(({ descriptor }) => descriptor),
      removed,
    });
  }

  private reload(changed: string[], reason: string): void {
    this.announce({ type: 'reload', changed, reason });
  }

  private announce(change: UnnumberedChange): void {
    this.emit('change', this.history.add(change));
  }

  private reportProblems(): void {
    const problems = [...(this.pageProblem ? [this.pageProblem] : []), ...this.graph.problems];
    if (!isDeepStrictEqual(problems, this.problems)) this.emit('problems', (this.problems = problems));
    clearTimeout(this.retryTimer);
    if (this.pageProblem || this.graph.hasBrokenModules) {
      this.retryTimer = setTimeout(() => this.enqueue(), RETRY_INTERVAL_MS);
    }
  }
}
