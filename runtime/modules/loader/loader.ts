import type { Bundle, Descriptor } from '../wire.ts';
import { ModuleContext } from './context.ts';
import { Evaluator } from './evaluate.ts';
import { emptyNamespace, Instance, type LoaderObserver, type Namespace } from './instance.ts';
import { fillNamespace, namespaceObjectOf } from './namespace.ts';
import { eagerIds, notFound } from './resolve.ts';

/**
 * A compiled module. An ES module is a generator: up to its `yield` it declares imports and exports, which
 * is how hoisted functions can be called across a cycle before their module has run.
 */
export type Factory = (this: unknown, context: ModuleContext, ...commonJs: unknown[]) => unknown;

/** Gets the factories of these modules, in the same order. */
export type FetchFactories = (wanted: Descriptor[], askedBy: string | undefined) => Promise<Factory[]>;

export class Loader {
  readonly base: string;
  readonly entries: string[];
  readonly descriptors: Map<string, Descriptor>;
  /** By hash. */
  readonly factories: Map<string, Factory>;
  readonly instances = new Map<string, Instance>();

  constructor(
    bundle: Bundle<Factory>,
    private readonly fetchFactories: FetchFactories,
    readonly observer?: Pick<LoaderObserver, 'created'> & Partial<LoaderObserver>,
    readonly evaluator = new Evaluator(),
  ) {
    this.base = bundle.base;
    this.entries = bundle.entries;
    this.descriptors = new Map(bundle.descriptors.map((descriptor) => [descriptor.id, descriptor]));
    this.factories = new Map(Object.entries(bundle.factories));
  }

  /** Like separate script tags, the entries start in order, and neither wait for nor stop each other. */
  start(): void {
    for (const id of this.entries) this.import(id).catch(reportError);
  }

  async import(id: string, parentId?: string): Promise<Namespace> {
    await this.fetch([id], parentId);
    const instance = this.link(id);
    // An async generator needs one microtask to come to rest at its `yield`.
    await undefined;
    await this.evaluator.evaluate(instance, parentId);
    return namespaceObjectOf(instance);
  }

  require(id: string, parentId: string): unknown {
    const instance = this.link(id);
    if (!instance.module.loaded && wouldWait(instance)) {
      throw new Error(`require() cannot load '${id}', which needs top-level await. Use import() instead.`);
    }
    this.evaluator.evaluate(instance, parentId);
    return instance.module.exports;
  }

  /** Gets the code that these modules need and the page lacks, and no other. */
  async fetch(ids: string[], askedBy: string | undefined): Promise<void> {
    // An update may change what is needed while a request is under way.
    for (let missing = this.missingFor(ids); missing.length > 0; missing = this.missingFor(ids)) {
      const factories = await this.fetchFactories(missing, askedBy);
      missing.forEach(({ hash }, index) => this.factories.set(hash, factories[index] as Factory));
    }
  }

  private missingFor(ids: string[]): Descriptor[] {
    // An instance exists only once all that it needs is here, so the search ends at it.
    const describeNew = (id: string): Descriptor | undefined =>
      this.instances.has(id) ? undefined : this.describe(id);
    return [...eagerIds(ids, describeNew)]
      .flatMap((id) => describeNew(id) ?? [])
      .filter(({ hash }) => !this.factories.has(hash));
  }

  private describe(id: string): Descriptor {
    const descriptor = this.descriptors.get(id);
    if (!descriptor) throw notFound(id);
    return descriptor;
  }

  /** Makes the instances that `id` needs and binds their imports, running none of their code. */
  link(id: string): Instance {
    const contexts: ModuleContext[] = [];
    const instanceOf = (wanted: string): Instance => {
      let instance = this.instances.get(wanted);
      if (!instance) {
        instance = new Instance(this.describe(wanted));
        if (!this.factories.has(instance.descriptor.hash)) throw notFound(wanted);
        this.instances.set(wanted, instance);
        contexts.push(this.observer?.created(instance, this) ?? new ModuleContext(instance, this));
      }
      return instance;
    };

    const root = instanceOf(id);
    for (const context of contexts) {
      const { descriptor, dependencies } = context.instance;
      for (const [specifier, imported] of descriptor.imports ?? [])
        dependencies.set(specifier, instanceOf(imported));
      context.instance.runBody = prepareBody(this.factories.get(descriptor.hash) as Factory, context);
    }
    for (const { instance } of contexts) fillNamespace(instance);
    return root;
  }
}

function prepareBody(factory: Factory, context: ModuleContext): () => unknown {
  const { module, descriptor, namespace } = context.instance;
  if (descriptor.format === 'commonjs') {
    // For what no listing shows: a class's methods, and exports that are added later. `then` would fool `import()`.
    const get = (_: object, name: string): unknown =>
      name === 'then' ? undefined : Object(module.exports)[name];
    Object.setPrototypeOf(namespace, new Proxy(emptyNamespace(), { get }));
    return () => factory.call(module.exports, context, module, module.exports, context.require);
  }
  const generator = factory(context) as Iterator<unknown>;
  generator.next();
  return () => generator.next();
}

function wouldWait(root: Instance): boolean {
  const unfinished = new Set([root]);
  for (const { descriptor, dependencies } of unfinished) {
    if (descriptor.format === 'async') return true;
    for (const dependency of dependencies.values()) if (!dependency.module.loaded) unfinished.add(dependency);
  }
  return false;
}
