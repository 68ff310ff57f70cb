import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { builtFile } from '../../common/node/package-root.ts';
import { UserError } from '../../common/node/user-error.ts';
import type { BuildTimes, CompileProblem } from '../../runtime/modules/wire.ts';
import type { Target } from '../compiled.ts';
import { PAGE_ID } from '../files/app-folder.ts';
import { isPackageFile, Resolver } from '../files/resolver.ts';
import { SourceReader } from '../files/source-reader.ts';
import { ModuleGraph } from '../graph/module-graph.ts';
import { AppFiles } from './app-files.ts';
import { BuildQueue } from './build-queue.ts';
import { type Change, History, type UnnumberedChange } from './history.ts';
import { LivePage } from './live-page.ts';
import { type Publication, Publisher } from './publisher.ts';

interface LiveAppEvents {
  change: [Change];
  problems: [CompileProblem[], BuildTimes];
  newWarnings: [CompileProblem[]];
  /** Of the server itself. */
  warning: [string];
}

/** An app's folder, kept compiled: each save becomes an update, a reload or a list of problems. */
export class LiveApp extends EventEmitter<LiveAppEvents> {
  readonly root: string;
  readonly resolver: Resolver;
  readonly history = new History();
  readonly publisher: Publisher;
  readonly files: AppFiles;
  readonly page: LivePage;
  problems: CompileProblem[] = [];
  warnings: CompileProblem[] = [];

  private readonly graph: ModuleGraph;
  private readonly builds = new BuildQueue(
    (files) => this.build(files),
    (error) => this.emit('warning', `The build failed unexpectedly: ${error.stack}`),
  );
  private integration?: Target;
  private buildStartedAt = 0;

  constructor(root: string) {
    super();
    this.resolver = new Resolver(root, 'development');
    this.root = this.resolver.root;
    this.files = new AppFiles(
      this.root,
      (file) => this.builds.add(file),
      (error) => this.emit('warning', `Some saves will go unnoticed: ${error.message}`),
    );
    this.page = new LivePage(this.resolver, this.files.open);
    this.graph = new ModuleGraph(this.resolver, 'development', this.files.open);
    this.publisher = new Publisher(this.graph);
  }

  /** The ids of the entries; none until all of them can run. */
  get runnableEntries(): string[] {
    return this.entries.every((id) => this.publisher.modules.has(id)) ? this.entries : [];
  }

  start(): Promise<void> {
    this.files.watch([this.manifest]);
    this.builds.add(this.page.file);
    return this.builds.idle();
  }

  /**
   * Resolves once every save that has been noticed is published. It also looks for what is not watched:
   * packages, and missing files whose folders were not there.
   */
  catchUp(): Promise<void> {
    if (this.page.isOutdated || this.graph.lacksFiles || this.resolver.manifests.haveChanged)
      this.builds.add(this.page.file);
    return this.builds.idle();
  }

  async close(): Promise<void> {
    // A build that is under way would watch its files again.
    await this.builds.idle();
    this.files.close();
    await this.builds.close();
  }

  /** The source of a module, or of `/index.html`, as the app has it now. */
  sourceOf(id: string): Promise<string> {
    return new SourceReader(this.files.open, false).source(this.fileOf(id));
  }

  /** As if a module, or `/index.html`, were saved with this text. */
  replace(id: string, source: string): Promise<void> {
    this.files.replace(this.fileOf(id), source);
    return this.builds.idle();
  }

  private fileOf(id: string): string {
    const file = id === PAGE_ID ? this.page.file : this.graph.fileOf(id);
    if (file) return file;
    throw new UserError(
      `The app has no module '${id}'. An id is a path from the app's root, such as '/main.js'.`,
    );
  }

  /** A package manager writes it when it has installed or upgraded a package. */
  private get manifest(): string {
    return join(this.root, 'package.json');
  }

  private get entries(): string[] {
    return [this.integration ?? [], this.page.sound?.entries ?? []].flat().map(({ id }) => id);
  }

  /** Resolves to whether the app is sound. */
  private async build(files: ReadonlySet<string>): Promise<boolean> {
    const { page, graph } = this;
    this.buildStartedAt = Date.now();
    const couldRun = this.runnableEntries.length > 0;

    const pageChanged = (files.has(page.file) || page.isOutdated) && (await page.read());
    if (pageChanged) await graph.add(page.sound?.entries ?? []);
    const compiled = await this.compile(files);
    await this.addIntegration();
    this.files.watch([...this.resolver.configFiles, ...(page.sound?.missingFiles ?? [])]);
    if (page.hasLostAnEntry) this.builds.add(page.file);
    const publication = this.publisher.publish(compiled, this.entries, pageChanged);

    if (this.runnableEntries.length > 0) {
      if (pageChanged) this.reloadFor(PAGE_ID);
      else if (couldRun) this.update(publication);
      else
        this.announce({
          type: 'reload',
          changed: compiled,
          reason: 'The app could not start before, and now it compiles.',
        });
      const staticPath = this.files.firstStaticPath(files);
      if (staticPath) this.reloadFor(staticPath);
    }

    this.reportWarnings([...(page.sound?.warnings ?? []), ...graph.warnings]);
    const problems = [page.problem ?? [], graph.problems].flat();
    if (!isDeepStrictEqual(problems, this.problems))
      this.emit('problems', (this.problems = problems), this.times);
    return !page.problem && !graph.hasBrokenModules;
  }

  private async compile(files: ReadonlySet<string>): Promise<string[]> {
    if ((files.has(this.page.file) || files.has(this.manifest)) && this.resolver.manifests.haveChanged) {
      this.resolver.forgetPackages();
      return this.graph.rebuildAll(() => true);
    }
    if ([...this.resolver.configFiles].some((file) => files.has(file)))
      return this.graph.rebuildAll((file) => !isPackageFile(file));
    return files.size > 0 ? this.graph.update(files) : this.graph.retry();
  }

  /** Each is told once, and not again when a save moves it to another line. */
  private reportWarnings(warnings: CompileProblem[]): void {
    const keyOf = ({ file, message }: CompileProblem): string => `${file} ${message}`;
    const told = new Set(this.warnings.map(keyOf));
    const added = warnings.filter((warning) => !told.has(keyOf(warning)));
    this.warnings = warnings;
    if (added.length > 0) this.emit('newWarnings', added);
  }

  /** Fast Refresh must run before React does, so a page that is open gets it only with its next load. */
  private async addIntegration(): Promise<void> {
    if (this.integration || !this.graph.usesPackage('react')) return;
    this.integration = this.resolver.targetOf(builtFile('react-refresh.js'));
    await this.graph.add([this.integration]);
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

  private reloadFor(path: string): void {
    this.announce({ type: 'reload', changed: [path], reason: `${path} changed, and it is not a module.` });
  }

  private announce(change: UnnumberedChange): void {
    this.emit('change', this.history.add({ ...change, times: this.times }));
  }

  private get times(): BuildTimes {
    return { saved: this.buildStartedAt, compiled: Date.now() };
  }
}
