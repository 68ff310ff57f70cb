import { existsSync } from 'node:fs';
import { npmPackageOf } from '../../common/npm-package.ts';
import type { CompileProblem, Descriptor } from '../../runtime/modules/wire.ts';
import { NestedProblems, toProblem } from '../compile-error.ts';
import type { Compiled, Mode, Target } from '../compiled.ts';
import type { Resolver } from '../files/resolver.ts';
import { type OpenFile, SourceReader } from '../files/source-reader.ts';
import { Barrels } from './barrels.ts';
import { compileTarget, minified } from './compile-target.ts';
import { Inputs } from './inputs.ts';
import { link, type LinkFindings } from './link.ts';

/** How many modules are compiling while one is linked. Reading all that are known would leave the compilers idle meanwhile. */
const LOOKAHEAD = 500;

/** A module as it was at one save: compiled, and with its imports resolved. */
export interface ModuleVersion {
  descriptor: Descriptor;
  compiled: Compiled;
}

/** `resolved` is kept so that a save resolves only new imports. */
interface GraphNode extends LinkFindings {
  target: Target;
  /** The last version that compiled. */
  version?: ModuleVersion;
}

/** The modules that the entries lead to. Each is compiled alone, so a change costs one file's work. */
export class ModuleGraph {
  private readonly nodes = new Map<string, GraphNode>();
  private readonly inputs = new Inputs<GraphNode>();
  private readonly packages = new Set<string | null>();
  private readonly broken = new Set<GraphNode>();
  private readonly warned = new Set<GraphNode>();
  private readonly barrels: Barrels;

  constructor(
    private readonly resolver: Resolver,
    private readonly mode: Mode,
    private readonly open: OpenFile = () => undefined,
    /** For a worker's graph: see `WorkerOptions`. */
    private readonly owner?: { workers: string[]; reader: SourceReader },
  ) {
    this.barrels = new Barrels(resolver, (target) => this.compileFile(target, new SourceReader(open, false)));
  }

  get problems(): CompileProblem[] {
    return distinct([...this.broken].flatMap((node) => node.problems));
  }

  get warnings(): CompileProblem[] {
    return distinct([...this.warned].flatMap((node) => node.warnings));
  }

  get hasBrokenModules(): boolean {
    return this.broken.size > 0;
  }

  /** Whether some module does without a file that may yet be created. */
  get lacksFiles(): boolean {
    return [...this.warned].some((node) => node.lacksFiles);
  }

  /** Whether any module of this npm package has been part of the app. */
  usesPackage(name: string): boolean {
    return this.packages.has(name);
  }

  /** The modules that compile. */
  get versions(): ModuleVersion[] {
    return [...this.nodes.keys()].flatMap((id) => this.versionOf(id) ?? []);
  }

  fileOf(id: string): string | null | undefined {
    return this.nodes.get(id)?.target.file;
  }

  /** Undefined while the module is broken. */
  versionOf(id: string): ModuleVersion | undefined {
    const node = this.nodes.get(id);
    return node && !this.broken.has(node) ? node.version : undefined;
  }

  /** Compiles these modules and all that they lead to, where that has not been done. */
  add(targets: Target[]): Promise<void> {
    return this.build(
      targets.flatMap((target) => this.create(target) ?? []),
      false,
    );
  }

  /** Compiles again what these files went into or, being new, may go into. Returns the ids of those modules. */
  update(files: Iterable<string>): Promise<string[]> {
    const affected = [...files].flatMap((file) => {
      const saved = this.inputs.modulesOf(file);
      if (saved.length > 0) return saved;
      const rivals = this.inputs.rivalsOf(file).flatMap((rival) => [rival, ...this.unlink(rival)]);
      return [...rivals, ...[...this.warned].filter((node) => node.lacksFiles)];
    });
    return this.rebuild(affected, true);
  }

  /** Tries the broken modules again: a file or a package that they lack may have come. */
  retry(): Promise<string[]> {
    return this.rebuild([...this.broken], false);
  }

  /** Compiles and resolves again all modules of these files, for when the compiler's options or the packages change. */
  rebuildAll(includes: (file: string) => boolean): Promise<string[]> {
    const nodes = [...this.nodes.values()].filter(
      ({ target }) => target.file !== null && includes(target.file),
    );
    for (const node of nodes) node.resolved.clear();
    this.barrels.forget();
    return this.rebuild(nodes, false);
  }

  /** Drops the modules that the entries no longer lead to, by their newest links or by `olderLinks`. */
  prune(entries: string[], olderLinks: (id: string) => string[]): string[] {
    const reached = new Set(entries);
    for (const id of reached) {
      for (const target of this.nodes.get(id)?.resolved.values() ?? []) reached.add(target.id);
      for (const linked of olderLinks(id)) reached.add(linked);
    }
    const dropped = [...this.nodes.values()].filter(({ target }) => !reached.has(target.id));
    for (const node of dropped) {
      this.nodes.delete(node.target.id);
      this.broken.delete(node);
      this.warned.delete(node);
      this.inputs.forget(node);
    }
    return dropped.map(({ target }) => target.id);
  }

  private async rebuild(changed: GraphNode[], afterChange: boolean): Promise<string[]> {
    if (changed.length === 0) return [];
    this.resolver.forgetFileSystem();
    const nodes = [...new Set(changed)];
    await this.build(nodes, afterChange);
    const gone = nodes.filter((node) => this.broken.has(node) && !existsSync(node.target.file ?? ''));
    // Their importers say best what is missing, and may now resolve to another file: x.ts for x.js.
    const importers = gone.flatMap((node) => {
      const unlinked = this.unlink(node);
      if (unlinked.length > 0 || node.version) node.problems = [];
      return unlinked;
    });
    return [...nodes.map(({ target }) => target.id), ...(await this.rebuild(importers, afterChange))];
  }

  /** Builds these nodes, and the new ones that they lead to. */
  private async build(nodes: GraphNode[], afterChange: boolean): Promise<void> {
    const queue = [...nodes];
    const compiling: Promise<Compiled | CompileProblem[]>[] = [];
    // Linked in order whichever finishes first, so that ids and problems are the same each time.
    for (const [index, node] of queue.entries()) {
      for (let next = index + compiling.length; next < queue.length && compiling.length < LOOKAHEAD; next++)
        compiling.push(this.compile(queue[next] as GraphNode, afterChange && next < nodes.length));
      await this.settle(node, await (compiling.shift() as (typeof compiling)[number]));
      for (const target of node.resolved.values()) {
        const created = this.create(target);
        if (created) queue.push(created);
      }
    }
  }

  /** Makes the importers of a module resolve it again, and returns them. */
  private unlink({ target: { id } }: GraphNode): GraphNode[] {
    return [...this.nodes.values()].filter(({ resolved }) => {
      const { size } = resolved;
      for (const [key, target] of resolved) if (target.id === id) resolved.delete(key);
      return resolved.size < size;
    });
  }

  /** Undefined if the module has a node already. */
  private create(target: Target): GraphNode | undefined {
    const known = this.nodes.get(target.id);
    // After an upgrade the same id may stand for another slice of a barrel.
    if (known && known.target.slice?.source === target.slice?.source) return undefined;
    if (known) return Object.assign(known, { target });
    const node: GraphNode = { target, problems: [], warnings: [], resolved: new Map(), lacksFiles: false };
    this.nodes.set(target.id, node);
    this.packages.add(npmPackageOf(target.id));
    return node;
  }

  /** Resolves to the problems, if it fails. */
  private async compile(node: GraphNode, afterChange: boolean): Promise<Compiled | CompileProblem[]> {
    const { target } = node;
    const open: OpenFile = (file) => {
      this.inputs.add(node, file);
      return this.open(file);
    };
    this.inputs.forget(node);
    const peeked = this.barrels.take(target.id);
    if (peeked && target.file) open(target.file);
    try {
      const reader = this.owner?.reader ?? new SourceReader(open, afterChange);
      const compiled = await ((!afterChange && peeked) || this.compileFile(target, reader));
      return this.mode === 'production' ? await minified(compiled) : compiled;
    } catch (error) {
      return error instanceof NestedProblems ? error.problems : [toProblem(target.id, error)];
    }
  }

  private compileFile(target: Target, reader: SourceReader): Promise<Compiled> {
    const { resolver, mode, open, owner } = this;
    const graphFor = (workers: string[]): ModuleGraph =>
      new ModuleGraph(resolver, mode, open, { workers, reader });
    return compileTarget(target, { mode, resolver, reader, workers: owner?.workers ?? [], graphFor });
  }

  private async settle(node: GraphNode, compiled: Compiled | CompileProblem[]): Promise<void> {
    if (Array.isArray(compiled)) {
      node.problems = compiled;
    } else {
      const { resolver, mode, barrels } = this;
      const { descriptor, findings } = await link(node.target, compiled, node.resolved, {
        resolver,
        mode,
        barrels,
      });
      Object.assign(node, findings);
      if (node.problems.length === 0) node.version = { descriptor, compiled };
    }
    this.broken[node.problems.length > 0 ? 'add' : 'delete'](node);
    this.warned[node.warnings.length > 0 ? 'add' : 'delete'](node);
  }
}

/** A file that both the page and a worker import is compiled twice. */
function distinct(problems: CompileProblem[]): CompileProblem[] {
  return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()];
}
