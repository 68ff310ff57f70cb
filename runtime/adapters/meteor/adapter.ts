import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { listen } from '../../agent/page/natives.ts';
import { DYNAMIC_FEATURES, HOT_FEATURES } from '../../model/records/runtime-info.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import { exportNames } from '../shared/export-names.ts';
import { ALL_FEATURES } from '../shared/unavailable.ts';
import { ARRIVED_LATE, IN_PRODUCTION } from '../shared/wording.ts';
import { MeteorImports } from './dynamic/dynamic-imports.ts';
import { watchMeteorEffects } from './effects.ts';
import { Links } from './hot/links.ts';
import { missingHotInternals, ModuleHot, policyOf } from './hot/module-hot.ts';
import { RequireHooks } from './hot/require-hooks.ts';
import { UpdateSocket } from './hot/update-socket.ts';
import { Updates } from './hot/updates.ts';
import { type GraphModule, ImportGraph } from './import-graph.ts';
import { type MeteorInstall, missingMethods, type Module, runtimeConfig } from './internals.ts';
import { htmlFileOf, originOf, sourceUrlOf } from './module-ids.ts';
import { findFile, rootModuleOf } from './module-tree.ts';
import type { Packages } from './packages.ts';
import { watchMeteorRegistrations } from './registrations.ts';
import { Reloads } from './reloads.ts';
import { Scripts } from './scripts.ts';
import { explainMissing, Status } from './status.ts';
import { Stylesheets } from './stylesheets.ts';

const NO_HMR =
  'This app does not use hot module replacement. Turn it on with: meteor add hot-module-replacement';
const NO_SOCKET =
  'Meteor has not opened its socket for updates. It does not under meteor test, or until it is restarted after hot-module-replacement was added.';
const NO_DYNAMIC_IMPORT = 'This app does not use the package dynamic-import.';

/** Inspects an app on Meteor's own bundler. Each part joins in when the package that it reads has run. */
export class MeteorAdapter implements Adapter {
  readonly stacks = new Scripts();
  dynamic?: MeteorImports;
  private readonly production = runtimeConfig().meteorEnv?.NODE_ENV === 'production';
  private readonly status: Status;
  private readonly reloads: Reloads;
  private root?: Module;
  private graph?: ImportGraph;
  private hot?: ModuleHot;
  private updates?: Updates;
  private links?: Links;
  private stylesheets?: Stylesheets;

  constructor(
    private readonly packages: Packages,
    private readonly host: AdapterHost,
    arrival: 'early' | 'late',
  ) {
    const status = (this.status = new Status(host));
    this.reloads = new Reloads(packages, host);

    const meteorInstall = packages.get('modules')?.meteorInstall as MeteorInstall;
    const missing = missingMethods('meteorInstall.Module', meteorInstall?.Module?.prototype, [
      'require',
      'resolve',
    ]);
    if (!status.require(ALL_FEATURES, missing)) return;
    const root = rootModuleOf(meteorInstall);
    if (!status.require(ALL_FEATURES, root?.childrenById ? [] : ['module.childrenById'])) return;

    this.root = root;
    const graph = (this.graph = new ImportGraph(root, host));
    const late = packages.announcesEach ? ARRIVED_LATE : explainMissing(['Package._define']);
    status.disable(HOT_FEATURES, this.production ? IN_PRODUCTION : arrival === 'late' ? late : NO_HMR);
    status.disable(DYNAMIC_FEATURES, NO_DYNAMIC_IMPORT);
    if (arrival === 'late') host.status.notify('late', { topic: 'dynamic', text: late });
    else if (!this.production) this.followUpdates(root, graph);

    const parts = { meteorInstall, root, packages, graph, status, host, production: this.production };
    packages.when('dynamic-import', () => {
      // Only the places of handlers, errors and leaks need a module's map.
      this.dynamic = MeteorImports.attach({ ...parts, scripts: this.hot && this.stacks });
    });
  }

  describeModule(id: string): ModuleFacts | undefined {
    const node = this.graph?.loaded(id);
    const styles = this.stylesheets?.describe(id);
    if (!node) return styles ?? this.describeCompiledTemplate(id);
    const { module, runs, failed } = node;
    const entry = this.graph?.isEntry(node) === true;
    const notUpdatableBecause = this.updates?.obstacleTo(id) ?? null;
    const orderMatters = this.updates && notUpdatableBecause === null && node.importers.size > 1;
    return {
      ...originOf(id),
      url: this.production ? null : (this.stacks.latestOf(module.id)?.url ?? sourceUrlOf(id)),
      size: this.sizeOf(module),
      runs,
      entry,
      ...(node.isEager && !entry && { isEager: true }),
      failed,
      imports: idsOf(node.imports),
      importerOrder: orderMatters ? idsOf(node.importers) : null,
      exports: exportNames(module.exports),
      ownPolicy: policyOf(module),
      notUpdatableBecause,
      ...this.hot?.describe(module),
      // An import of an eager stylesheet gets an empty module.
      ...styles,
    };
  }

  async catchUp(): Promise<void> {
    await this.stylesheets?.catchUp();
  }

  /** A compiled template is one module with its file. */
  idFor(name: string): string | undefined {
    const node = this.graph?.loaded(htmlFileOf(name));
    return node?.module.id === name ? node.id : undefined;
  }

  knowsModule(id: string): boolean {
    return (
      typeof (this.root && findFile(this.root, id))?.contents === 'function' || this.dynamic?.has(id) === true
    );
  }

  reload(): void {
    this.reloads.reloadNow();
  }

  async rerun(id: string): Promise<void> {
    const module = this.graph?.loaded(id)?.module;
    if (module) this.updates?.rerun(module);
  }

  exportsOf(id: string): unknown {
    return this.graph?.loaded(id)?.module.exports;
  }

  importedNames(importer: string, imported: string): string[] | undefined {
    const [from, to] = [this.graph?.loaded(importer)?.module, this.graph?.loaded(imported)?.module];
    return from && to && this.links?.namesTaken(from, to);
  }

  hotData(id: string): unknown {
    return this.graph?.loaded(id)?.module._hotState?.data;
  }

  runDisposeHandler(id: string, handler: HandlerFacts): void {
    const module = this.graph?.loaded(id)?.module;
    if (module) this.hot?.runHandler(module, handler);
  }

  scriptsOf(id: string): string[] {
    return [(this.hot && this.stacks.scriptOf(id)) ?? []].flat();
  }

  async readSource(id: string): Promise<string | undefined> {
    const fetched = await this.dynamic?.readSource(id);
    const compiledAs = this.graph?.loaded(id)?.module.id ?? id;
    return fetched ?? this.stylesheets?.sourceOf(id) ?? (this.hot && this.stacks.codeOf(compiledAs));
  }

  /** It is listed beneath its file, which stands for it in the graph. */
  private describeCompiledTemplate(id: string): ModuleFacts | undefined {
    const partOf = this.idFor(id);
    const node = partOf === undefined ? undefined : this.graph?.loaded(partOf);
    if (!node) return undefined;
    const { policySetBy = null } = this.hot?.describe(node.module) ?? {};
    return {
      ...originOf(id),
      partOf,
      isWrapper: true,
      runs: node.runs,
      ownPolicy: policyOf(node.module),
      policySetBy,
    };
  }

  private followUpdates(root: Module, graph: ImportGraph): void {
    const { packages, host, status, reloads, stacks: scripts } = this;
    const prototype: Module = Object.getPrototypeOf(root);
    // The package adds a hook and opens its socket while it runs, so these two must be there before.
    const hooks = new RequireHooks(prototype, host);
    const socket = packages.get('modules-runtime-hot') && new UpdateSocket(new DevConnection(host.status));

    packages.when('hot-module-replacement', () => {
      if (!status.require(HOT_FEATURES, missingHotInternals(prototype))) return;
      if (!socket?.exists) return status.disable(HOT_FEATURES, NO_SOCKET);
      const hot = (this.hot = new ModuleHot(prototype, graph, hooks, host));
      this.updates = new Updates({ root, socket, graph, hot, reloads, scripts, host });
      graph.touchAll();
      status.enable(HOT_FEATURES);
      status.require(['rerun'], missingMethods('module', prototype, ['_replaceModule']));
      watchMeteorEffects(packages, prototype, host);
      watchMeteorRegistrations(packages);
      this.links = new Links(prototype);
      listen(document, 'DOMContentLoaded', () => scripts.keepAppMaps());
      packages.when('autoupdate', ({ Autoupdate }) => {
        const versions = Autoupdate?._clientVersions;
        if (versions) this.stylesheets = new Stylesheets(versions, packages.arch, host);
      });
    });
  }

  private sizeOf({ id }: Module): number | null {
    const known = this.stacks.latestOf(id)?.code.length ?? this.dynamic?.sizeOf(id) ?? null;
    if (known !== null) return known;
    const contents = this.root && findFile(this.root, id)?.contents;
    return typeof contents === 'function' ? String(contents).length : null;
  }
}

function idsOf(nodes: Iterable<GraphModule>): string[] {
  return Array.from(nodes, ({ id }) => id);
}
