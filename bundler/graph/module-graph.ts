import { existsSync } from 'node:fs';
import { contentHash } from '../../common/node/hash.ts';
import { npmPackageOf } from '../../common/npm-package.ts';
import { SetMap } from '../../common/set-map.ts';
import type { Descriptor, CompileProblem } from '../../runtime/modules/wire.ts';
import { CompileError, toProblem } from '../compile-error.ts';
import type { Compiled, Mode, Request, Target } from '../compiled.ts';
import type { Resolver } from '../files/resolver.ts';
import { type OpenFile, SourceReader } from '../files/source-reader.ts';
import { compileTarget } from './compile-target.ts';
import { CompileThread } from './compile-thread.ts';

/** How many new modules are compiled at a time. */
const BATCH_SIZE = 1000;

/** A module as it was at one save: compiled, and with its imports resolved. */
export interface ModuleVersion {
  descriptor: Descriptor;
  compiled: Compiled;
}

interface GraphNode {
  target: Target;
  /** The last version that compiled. */
  version?: ModuleVersion;
  problems: CompileProblem[];
  /** What its imports resolved to, by kind and specifier, so that a save resolves only new ones. */
  resolved: Map<string, Target>;
  /** The files that went into it. */
  inputs: Set<string>;
}

/** The modules that the entries lead to. Each is compiled alone, so a change costs one file's work. */
export class ModuleGraph {
  private readonly nodes = new Map<string, GraphNode>();
  private readonly nodesByInput = new SetMap<string, GraphNode>();
  private readonly packages = new Set<string | null>();
  private readonly broken = new Set<GraphNode>();

  constructor(
    private readonly resolver: Resolver,
    private readonly mode: Mode,
    private readonly open: OpenFile = () => undefined,
  ) {}

  get problems(): CompileProblem[] {
    return [...this.broken].flatMap((node) => node.problems);
  }

  get hasBrokenModules(): boolean {
    return this.broken.size > 0;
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
  async add(targets: Target[]): Promise<void> {
    const thread = new CompileThread();
    const queue = [...targets];
    for (let next = 0; next < queue.length;) {
      const batch = queue
        .slice(next, (next = Math.min(next + BATCH_SIZE, queue.length)))
        .flatMap((target) => this.create(target) ?? []);
      // Linked in order whichever finishes first, so that ids and problems are the same each time.
      const outcomes = await Promise.allSettled(batch.map((node) => this.compile(node, false, thread)));
      for (const [index, node] of batch.entries()) {
        this.settle(node, outcomes[index] as PromiseSettledResult<Compiled>);
        for (const dependency of node.resolved.values()) queue.push(dependency);
      }
    }
    thread.stop();
  }

  /** Compiles again what these files went into, and returns the ids of those modules. */
  async update(files: Iterable<string>): Promise<string[]> {
    const affected = new Set([...files].flatMap((file) => this.nodesByInput.membersOf(file)));
    return this.rebuild(affected, true);
  }

  /** Tries the broken modules again: a file or a package that they lack may have come. */
  retry(): Promise<string[]> {
    return this.rebuild(new Set(this.broken), false);
  }

  /** Compiles all of the app's own modules again, for when the compiler's options change. */
  rebuildAll(isOwn: (file: string) => boolean): Promise<string[]> {
    const own = [...this.nodes.values()].filter(({ target }) => target.file !== null && isOwn(target.file));
    for (const node of own) node.resolved.clear();
    return this.rebuild(new Set(own), false);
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
      this.forgetInputs(node);
    }
    return dropped.map(({ target }) => target.id);
  }

  private async rebuild(nodes: Set<GraphNode>, afterChange: boolean): Promise<string[]> {
    if (nodes.size > 0) this.resolver.forgetFileSystem();
    for (const node of nodes) {
      const [outcome] = await Promise.allSettled([this.compile(node, afterChange)]);
      this.settle(node, outcome);
      if (this.broken.has(node) && !existsSync(node.target.file ?? '')) {
        // Its importers say best what is missing, and may now resolve to another file: x.ts for x.js.
        const importers = this.unlink(node.target.id);
        if (importers.length > 0 || node.version) node.problems = [];
        for (const importer of importers) {
          nodes.delete(importer);
          nodes.add(importer);
        }
      }
      await this.add([...node.resolved.values()]);
    }
    return [...nodes].map(({ target }) => target.id);
  }

  /** Makes the importers of a module resolve it again, and returns them. */
  private unlink(id: string): GraphNode[] {
    return [...this.nodes.values()].filter(({ resolved }) => {
      const keys = [...resolved].filter(([, target]) => target.id === id).map(([key]) => key);
      keys.forEach((key) => resolved.delete(key));
      return keys.length > 0;
    });
  }

  /** Undefined if the module has a node already. */
  private create(target: Target): GraphNode | undefined {
    if (this.nodes.has(target.id)) return undefined;
    const node: GraphNode = { target, problems: [], resolved: new Map(), inputs: new Set() };
    this.nodes.set(target.id, node);
    this.packages.add(npmPackageOf(target.id));
    return node;
  }

  private compile(node: GraphNode, afterChange: boolean, thread?: CompileThread): Promise<Compiled> {
    this.forgetInputs(node);
    const reader = new SourceReader((file) => this.noteInput(node, file), afterChange);
    return compileTarget(node.target, { mode: this.mode, resolver: this.resolver, reader, thread });
  }

  private settle(node: GraphNode, outcome: PromiseSettledResult<Compiled>): void {
    node.problems = [];
    if (outcome.status === 'fulfilled') this.link(node, outcome.value);
    else node.problems.push(toProblem(node.target.id, outcome.reason));
    if (node.problems.length > 0) this.broken.add(node);
    else this.broken.delete(node);
  }

  private link(node: GraphNode, compiled: Compiled): void {
    const { id } = node.target;
    const descriptor: Descriptor = { id, hash: contentHash(compiled.code), format: compiled.format };
    if (this.mode === 'development') descriptor.size = Buffer.byteLength(compiled.code);
    const resolved = new Map<string, Target>();
    for (const request of compiled.requests) {
      const key = `${request.kind} ${request.specifier}`;
      const target = resolved.has(key) ? undefined : (node.resolved.get(key) ?? this.resolve(node, request));
      if (!target) continue;
      resolved.set(key, target);
      (descriptor[request.kind] ??= []).push([request.specifier, target.id]);
    }
    node.resolved = resolved;
    if (node.problems.length === 0) node.version = { descriptor, compiled };
  }

  private resolve(node: GraphNode, { specifier, kind, optional, locate }: Request): Target | undefined {
    try {
      return this.resolver.resolve(
        specifier,
        node.target.file ?? '',
        kind === 'requires' ? 'require' : 'import',
      );
    } catch (error) {
      if (!optional)
        node.problems.push(toProblem(node.target.id, new CompileError((error as Error).message, locate())));
      return undefined;
    }
  }

  private noteInput(node: GraphNode, file: string): string | undefined {
    node.inputs.add(file);
    this.nodesByInput.add(file, node);
    return this.open(file);
  }

  private forgetInputs(node: GraphNode): void {
    for (const file of node.inputs) this.nodesByInput.remove(file, node);
    node.inputs.clear();
  }
}
