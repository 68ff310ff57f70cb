import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { isScript } from '../../model/records/module-record.ts';
import type { Module } from './internals.ts';
import { onlyImportsItsTemplate, originOf, resolveFrom, shownIdOf } from './module-ids.ts';
import { childrenOf, hasRun, reachableFrom } from './module-tree.ts';

/** Meteor re-runs modules by importing them from here, and does not count that as an import. */
const UPDATER = '/node_modules/meteor/hot-module-replacement/client.js';

export interface GraphModule {
  readonly id: string;
  /** Undefined until it has started to run. */
  module?: Module;
  runs: number;
  /** Whether Meteor runs it by itself, as the main module or as an eager file. */
  isEager: boolean;
  failed: boolean;
  readonly imports: Set<GraphModule>;
  /** In the order of their imports, which is the order in which Meteor asks them to take an update. */
  readonly importers: Set<GraphModule>;
}

/** Follows every import, as Meteor's own updater does, and so knows the graph that the updater will walk. */
export class ImportGraph {
  /** Called before each run of a module. */
  onRun?: (node: GraphModule, module: Module) => void;
  private readonly nodes = new Map<string, GraphModule>();
  private readonly nodesByModule = new Map<Module, GraphModule>();
  private readonly eagerScripts = new Set<GraphModule>();
  /** The latest error, and the innermost module that it came out of. */
  private thrown?: { error: unknown; id: string };

  constructor(
    private readonly root: Module,
    private readonly host: AdapterHost,
  ) {
    this.readPast();
    this.followImports(Object.getPrototypeOf(root));
  }

  /** Undefined for a module that has not run, or was disposed and has not run since. */
  loaded(id: string): (GraphModule & { module: Module }) | undefined {
    const node = this.nodes.get(id);
    return node?.module && hasRun(node.module) ? (node as GraphModule & { module: Module }) : undefined;
  }

  nodeOf(module: Module): GraphModule {
    let node = this.nodesByModule.get(module);
    if (!node) {
      const id = shownIdOf(module);
      node = this.nodes.get(id) ?? {
        id,
        runs: 0,
        isEager: false,
        failed: false,
        imports: new Set(),
        importers: new Set(),
      };
      this.nodes.set(id, node);
      this.nodesByModule.set(module, node);
    }
    return node;
  }

  /** An app without `mainModule` has no entry: Meteor runs each file outside imports/ by itself. */
  isEntry(node: GraphModule): boolean {
    if (originOf(node.id).origin !== 'app') return node.isEager;
    return this.eagerScripts.size === 1 && this.eagerScripts.has(node);
  }

  touchAll(): void {
    for (const id of this.nodes.keys()) this.host.modules.touch(id);
  }

  /** A disposed module imports nothing until it runs again. */
  disposed(node: GraphModule): void {
    for (const imported of node.imports) {
      imported.importers.delete(node);
      this.host.modules.touch(imported.id);
    }
    node.imports.clear();
    this.host.modules.touch(node.id);
  }

  /** What ran before the agent looked has left its trace in `childrenById`. */
  private readPast(): void {
    for (const module of reachableFrom(this.root, hasRun)) {
      if (module !== this.root && !onlyImportsItsTemplate(module)) this.countRun(module);
      for (const child of childrenOf(module).filter(hasRun)) this.connect(module, child);
    }
  }

  /** `onRequire` would not do: production has none, and its `after` is skipped when a module throws. */
  private followImports(prototype: Module): void {
    const { require } = prototype;
    const begin = this.beginImport.bind(this);
    const threw = this.threw.bind(this);
    prototype.require = function (this: Module, id) {
      const run = guard(() => begin(this, id));
      try {
        return require.call(this, id);
      } catch (error) {
        if (run) guard(() => threw(this, run.node, error));
        throw error;
      } finally {
        if (run) guard(run.end);
      }
    };
  }

  /** Returns the run that this import starts, if it starts one. */
  private beginImport(parent: Module, id: string): { node: GraphModule; end(): void } | undefined {
    const module = resolveFrom(parent, id);
    if (!module) return undefined;
    if (parent.id !== UPDATER) this.connect(parent, module);
    if (hasRun(module) || onlyImportsItsTemplate(module)) return undefined;

    const node = this.countRun(module);
    this.onRun?.(node, module);
    return { node, end: this.host.modules.running(node.id) };
  }

  private countRun(module: Module): GraphModule {
    const node = Object.assign(this.nodeOf(module), { module, failed: false });
    node.runs++;
    this.host.modules.touch(module.id);
    this.host.modules.touch(node.id);
    return node;
  }

  private connect(parent: Module, child: Module): void {
    const imported = this.nodeOf(child);
    if (parent === this.root) {
      imported.isEager = true;
      this.noteEager(imported);
    } else {
      const importer = this.nodeOf(parent);
      if (imported.importers.has(importer) || (importer === imported && parent !== child)) return;
      importer.imports.add(imported);
      imported.importers.add(importer);
      this.host.modules.touch(importer.id);
    }
    this.host.modules.touch(imported.id);
  }

  private noteEager(node: GraphModule): void {
    if (originOf(node.id).origin !== 'app' || !isScript(node.id)) return;
    const [first] = this.eagerScripts.add(node);
    // It was the entry as long as it was alone.
    if (first) this.host.modules.touch(first.id);
  }

  private threw(parent: Module, node: GraphModule, error: unknown): void {
    node.failed = true;
    if (!this.thrown || this.thrown.error !== error) this.thrown = { error, id: node.id };
    // Until the error reaches the updater, a module on the way may catch it.
    if (parent.id === UPDATER) this.host.updates.threw('run', this.thrown.id, error);
  }
}
