import type { Descriptor } from '../wire.ts';
import type { ModuleContext } from './context.ts';
import type { Loader } from './loader.ts';

export type Namespace = Record<string, unknown>;

/** The `module` that every module sees. */
export interface Module {
  readonly id: string;
  exports: unknown;
  loaded: boolean;
  /** These two are for development only. */
  hot?: unknown;
  parent?: Module;
}

/**
 * A local binding with its getter, or what another module exports: one name, or its whole namespace.
 * An empty specifier is the module itself.
 */
export type ExportEntry = [name: string, origin: string | (() => unknown), imported?: string];

export interface Failure {
  error: unknown;
  /** The module that threw; its importers share the failure. */
  module: string;
}

export function emptyNamespace(): Namespace {
  return Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } });
}

/** One run of one version of a module. An update replaces the instance, never changes it. */
export class Instance {
  readonly module: Module;
  /** A getter for each export. Named imports read it, and `require()` returns it. */
  readonly namespace = emptyNamespace();
  /** What `import * as` and `import()` give, once something has asked for it, and the object behind that proxy. */
  namespaceObject?: Namespace;
  listing?: Namespace;
  /** The binding that every `export * as` of this module shares. */
  getNamespaceObject?: () => Namespace;
  /** Its static imports by specifier, in order. */
  readonly dependencies = new Map<string, Instance>();
  readonly exportEntries = new Map<string, ExportEntry>();
  starSpecifiers: string[] = [];
  /** Runs the module's own code. Linking sets it. */
  runBody?: () => unknown;

  status: 'new' | 'evaluating' | 'evaluated' = 'new';
  failure?: Failure;
  /** Set while it, or something that it imports, is in a top-level await. */
  wait?: Wait;
  cycleRoot: Instance = this;
  /** The earliest module, in the order of the search, that it can reach and that is still evaluating. */
  lowLink = 0;

  constructor(readonly descriptor: Descriptor) {
    const exports = descriptor.format === 'commonjs' ? {} : this.namespace;
    this.module = { id: descriptor.id, exports, loaded: false };
  }
}

export interface Wait {
  /** Modules that become ready together run in the order in which they began to wait. */
  order: number;
  pendingImports: number;
  importers: Instance[];
  onSettled: (() => void)[];
}

/** How the hot layer follows the loader. Each call that begins something returns the call that ends it. */
export interface LoaderObserver {
  created(instance: Instance, loader: Loader): ModuleContext;
  importing(instance: Instance, parentId: string | undefined): () => void;
  /** `resumed` is the part of a body after a top-level await. */
  running(instance: Instance, resumed: boolean): () => void;
}
