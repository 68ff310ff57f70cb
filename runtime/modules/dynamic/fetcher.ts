import type { Emit } from '../inspection.ts';
import type { Factory, FetchFactories } from '../loader/loader.ts';
import { setTimeout } from '../natives.ts';
import type { Descriptor } from '../wire.ts';
import type { CodeSource } from './code-source.ts';
import type { ModuleCache } from './module-cache.ts';

export interface Order {
  descriptor: Descriptor;
  askedBy: string | undefined;
  /** Set once it has been checked against the hash. */
  code?: string;
  resolve(code: string): void;
  reject(error: Error): void;
}

/** Gets dynamic modules: each once, from the cache if it can, and the rest of a tick's in one request. */
export class Fetcher {
  private readonly underWay = new Map<string, Promise<Factory>>();
  private readonly batch: Order[] = [];

  constructor(
    readonly source: CodeSource,
    private readonly cache: ModuleCache,
    private readonly emit: Emit,
  ) {}

  readonly fetchFactories: FetchFactories = (wanted, askedBy) => {
    this.emit({ type: 'asked', modules: wanted, askedBy });
    return Promise.all(
      wanted.map((descriptor) => this.underWay.get(descriptor.hash) ?? this.order(descriptor, askedBy)),
    );
  };

  private order(descriptor: Descriptor, askedBy: string | undefined): Promise<Factory> {
    const { hash } = descriptor;
    if (this.batch.length === 0) setTimeout(() => this.dispatch(this.batch.splice(0)));
    const factory = new Promise<string>((resolve, reject) =>
      this.batch.push({ descriptor, askedBy, resolve, reject }),
    ).then((code) => this.source.compile(hash, code));
    // Only a failure is forgotten, so that it is tried again. A sibling's failure must not cost this one twice.
    factory.catch(() => this.underWay.delete(hash));
    this.underWay.set(hash, factory);
    return factory;
  }

  private async dispatch(orders: Order[]): Promise<void> {
    const startedAt = performance.now();
    const misses = await this.fill(orders, await this.cache.read(hashesOf(orders)));
    this.deliver(
      orders.filter(({ code }) => code),
      'cache',
      startedAt,
    );
    if (misses.length === 0) return;

    // A request that fails as a whole is the answer for each of its modules.
    const answers = await this.source.download(hashesOf(misses)).catch((error) => misses.map(() => error));
    const failed = await this.fill(misses, answers);
    const fetched = misses.filter(({ code }) => code);
    const done = this.cache.write(
      fetched.map(({ descriptor, code = '' }) => ({ hash: descriptor.hash, code })),
    );
    this.emit({ type: 'storing', done });
    this.deliver(fetched, 'network', startedAt);
    for (const order of failed) {
      const cause =
        (answers[misses.indexOf(order)] as Error | undefined)?.message ??
        "the server sent other code than this page's version. Reload the page.";
      this.deliver(
        [order],
        'network',
        startedAt,
        new Error(`Could not fetch ${order.descriptor.id}: ${cause}`),
      );
    }
  }

  /** Gives each order its code if that matches the hash, and returns the orders left without. */
  private async fill(orders: Order[], codes: unknown[]): Promise<Order[]> {
    await Promise.all(
      orders.map(async (order, index) => {
        const code = codes[index];
        if (typeof code === 'string' && (await this.source.hashOf(code)) === order.descriptor.hash)
          order.code = code;
      }),
    );
    return orders.filter(({ code }) => !code);
  }

  private deliver(orders: Order[], source: 'cache' | 'network', startedAt: number, error?: Error): void {
    if (orders.length > 0) this.emit({ type: 'fetched', source, startedAt, error, modules: orders });
    for (const { code = '', resolve, reject } of orders) {
      if (error) reject(error);
      else resolve(code);
    }
  }
}

function hashesOf(orders: Order[]): string[] {
  return orders.map(({ descriptor }) => descriptor.hash);
}
