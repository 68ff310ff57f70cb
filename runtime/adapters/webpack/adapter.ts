import { isDeepEqual } from '../../../common/is-deep-equal.ts';
import { npmPackageOf } from '../../../common/npm-package.ts';
import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { reportFault } from '../../agent/page/guard.ts';
import { isPartOfNext } from '../../libraries/next.ts';
import { whenLoaded } from '../bundlers/attach.ts';
import type { NextApp } from '../next/next-app.ts';
import { Announcements } from './announcements.ts';
import { BuildReports } from './build-report.ts';
import type { Bundle } from './bundle.ts';
import { Chunks } from './chunks.ts';
import { DevClient } from './dev-client.ts';
import { Instances } from './instances.ts';
import { ModuleIds } from './module-ids.ts';
import { NextOnWebpack } from './next-on-webpack.ts';
import type { BuildReport } from './protocol.ts';
import { SourcePaths } from './source-paths.ts';
import { Sources } from './sources.ts';
import { Stylesheets } from './stylesheets.ts';
import { UpdateSubjects } from './update-subjects.ts';
import { WebpackUpdates } from './updates.ts';
import type { Execution } from './webpack-runtime.ts';

const NUMBERED = {
  topic: 'modules',
  text: 'This build numbers its modules. To see their paths, add to its config:',
  code: "optimization: { moduleIds: 'named' }",
} as const;

/** Inspects an app built by webpack or Rspack, through the hooks of its runtime. The plugin only adds to that. */
export class WebpackAdapter implements Adapter {
  readonly stacks: Sources;
  readonly dynamic: Chunks;
  private readonly client: DevClient;
  private readonly ids: ModuleIds;
  private readonly instances: Instances;
  private readonly stylesheets: Stylesheets;
  private readonly subjects: UpdateSubjects;
  private readonly updates: WebpackUpdates;
  private next?: NextApp;
  private coverage: Pick<BuildReport, 'unwatched' | 'ignoresPackages'> = {};

  /** `first` is the module that is about to run, where the runtime was found by that. */
  constructor(
    private readonly bundle: Bundle,
    private readonly host: AdapterHost,
    first?: Execution,
  ) {
    const { require } = bundle;
    const ids = (this.ids = new ModuleIds(require));
    const client = (this.client = new DevClient(bundle, host.status, () => this.instances.runningName));
    const reports = new BuildReports(bundle, client);
    const paths = new SourcePaths(ids);
    this.stacks = new Sources(bundle, host, ids, paths);
    this.stylesheets = new Stylesheets(bundle, host.modules, ids, paths);
    const subjects = (this.subjects = new UpdateSubjects(bundle, host.status, ids, this.stylesheets));
    this.dynamic = new Chunks(bundle, host, this.stacks, reports, (report) => this.takeReport(report));
    const keepStyles = (): void => void this.stylesheets.keep().catch(reportFault);
    this.instances = new Instances(require, host, ids, this.stacks, {
      onRun: (name, module) => {
        if (module.hot) this.updates.follow(module.hot);
        if (isPartOfNext(name)) (this.next ??= this.joinNext(announcements)).noteModule(name, module);
        if (/^\d+$/.test(name)) host.status.notify('numbers', NUMBERED);
        host.imports.changed();
        return client.noteModule(name);
      },
      onChunk: (chunk, askedBy, loading) => {
        loading.then(keepStyles, () => {});
        return this.dynamic.watch(chunk, askedBy, loading);
      },
      onDisposeError: () => this.updates.onDisposeError(),
    });
    this.updates = new WebpackUpdates(bundle, host, ids, this.instances, client, subjects, reports);
    this.updates.onApplied = () => {
      keepStyles();
      this.stacks.noteUpdate();
    };
    const announcements = (client.listener = new Announcements(
      bundle,
      host,
      this.updates,
      reports,
      subjects,
    ));
    if (first) this.instances.intercept(first);
    whenLoaded(() => {
      const reading = host.imports.watched ? this.catchUp() : this.stacks.keepMaps();
      Promise.all([reading, this.dynamic.read(), this.stylesheets.keep()]).catch(reportFault);
    });
  }

  describeModule(id: string): ModuleFacts | undefined {
    const { instances, stylesheets } = this;
    const facts = instances.describe(id) ?? this.next?.describe(id) ?? stylesheets.describe(id);
    if (facts && stylesheets.isSwappedWithout(id)) facts.handledBy = stylesheets.handledBy;
    const name = this.coverage.ignoresPackages ? npmPackageOf(id) : null;
    const unwatched =
      name === null ? this.coverage.unwatched?.[facts?.partOf ?? id] : ({ by: 'package', name } as const);
    return facts && unwatched ? { ...facts, unwatched } : facts;
  }

  exportsOf(id: string): unknown {
    return this.instances.exportsOf(id);
  }

  importedNames(importer: string, imported: string): string[] | undefined {
    return this.instances.importedNames(importer, imported);
  }

  knowsModule(id: string): boolean {
    return this.ids.nameOf(id) !== undefined || this.dynamic.knows(id);
  }

  /** `knowsModule` needs the report, for a module that is not fetched, and modules get their addresses only now. */
  async catchUp(): Promise<void> {
    this.subjects.noteConcatenation();
    const [hasAddresses] = await Promise.all([
      this.stacks.learn(),
      this.dynamic.read(),
      this.stylesheets.keep(),
      this.next?.catchUp(),
    ]);
    if (hasAddresses) this.touchAll();
  }

  rerun(id: string): Promise<void> {
    return this.updates.rerun(id);
  }

  overridden(id: string): void {
    this.instances.hotOf(id)?.showOverrides();
  }

  hotData(id: string): unknown {
    return this.instances.hotOf(id)?.hot.data;
  }

  runDisposeHandler(id: string, handler: HandlerFacts): void {
    this.instances.hotOf(id)?.runHandler(handler);
  }

  async readSource(id: string): Promise<string | undefined> {
    const name = this.ids.nameOf(id);
    return name === undefined ? undefined : String(this.bundle.require.m[name]);
  }

  /** Behind a backend, that is not the page's server. Next always serves the page, whatever its `assetPrefix`. */
  devServer(): { url: string } {
    const build = this.bundle.urlOf('');
    // The socket may name the page's own server by another of its names.
    if (this.next || build.startsWith(`${location.origin}/`)) return { url: `${location.origin}/` };
    return { url: new URL('/', this.client.address ?? build).href };
  }

  private joinNext(announcements: Announcements): NextApp {
    this.bundle.frameworkNamesSaves = true;
    const isLoaded = (id: string): boolean => this.instances.hotOf(id) !== undefined;
    const next = new NextOnWebpack(this.bundle.label, this.host, announcements, isLoaded);
    this.updates.complete = (arrival, hash) => next.complete(arrival, hash);
    this.updates.reloadsAfterFailedCheck = true;
    return next.app;
  }

  scriptsOf(id: string): string[] {
    return this.stacks.scriptsOf(this.ids.nameOf(id) ?? '');
  }

  private takeReport({ unwatched, ignoresPackages }: BuildReport): void {
    if (isDeepEqual({ unwatched, ignoresPackages }, this.coverage)) return;
    this.coverage = { unwatched, ignoresPackages };
    this.touchAll();
  }

  private touchAll(): void {
    for (const id of [...this.instances.loadedIds, ...this.stylesheets.fileIds]) this.host.modules.touch(id);
  }
}
