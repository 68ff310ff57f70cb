import type { Emit } from '../inspection.ts';
import type { Factory, FetchFactories } from '../loader/loader.ts';
import { type Descriptor, PATHS } from '../wire.ts';
import { compileFactory } from './compile-factory.ts';
import { hashOf } from './hash.ts';
import type { ModuleCache } from './module-cache.ts';

interface Order {
  descriptor: Descriptor;
  askedBy: string | undefined;
  resolve(code: string | Promise<string>): void;
}

/** Gets dynamic modules: each once, from the cache if it can, and the rest of a tick's in one request. */
export class Fetcher {
  private readonly underWay = new Map<string, Promise<Factory>>();
  private batch: Order[] = [];

  constructor(
    private readonly base: string,
    private readonly cache: ModuleCache,
    private readonly emit: Emit,
  ) {}

  readonly fetchFactories: FetchFactories = (wanted, askedBy) => {
    this.emit({ type: 'asked', modules: wanted, askedBy });
    const factories = wanted.map(
      (descriptor) => this.underWay.get(descriptor.hash) ?? this.order(descriptor, askedBy),
    );
    return Promise.all(factories);
  };

  compile(hash: string, code: string): Promise<Factory> {
    return compileFactory(hash, code, new URL(`${this.base}${PATHS.modules}/${hash}.js`, location.href).href);
  }

  private order(descriptor: Descriptor, askedBy: string | undefined): Promise<Factory> {
    const { hash } = descriptor;
    if (this.batch.length === 0) setTimeout(() => this.dispatch(this.batch.splice(0)));
    const code = new Promise<string>((resolve) => this.batch.push({ descriptor, askedBy, resolve }));
    const factory = code.then((text) => this.compile(hash, text));
    // Only a failure is forgotten, so that it is tried again. A sibling's failure must not cost this one twice.
    factory.catch(() => this.underWay.delete(hash));
    this.underWay.set(hash, factory);
    return factory;
  }

  private async dispatch(orders: Order[]): Promise<void> {
    const startedAt = performance.now();
    const stored = await this.cache.read(orders.map(hashIn));
    const intact = await Promise.all(orders.map((order, index) => matches(order, stored[index])));

    const hits = orders.filter((_, index) => intact[index]);
    const misses = orders.filter((_, index) => !intact[index]);
    const hitCodes = stored.filter((_, index) => intact[index]) as string[];
    if (hits.length > 0) this.deliver(hits, 'cache', startedAt, Promise.resolve(hitCodes));
    if (misses.length > 0) this.deliver(misses, 'network', startedAt, this.download(misses));
  }

  private deliver(
    orders: Order[],
    source: 'cache' | 'network',
    startedAt: number,
    codes: Promise<string[]>,
  ): void {
    const report = (sizes: number[], error?: Error): void =>
      this.emit({
        type: 'fetched',
        source,
        startedAt,
        error,
        modules: orders.map(({ descriptor, askedBy }, index) => ({
          descriptor,
          askedBy,
          size: sizes[index],
        })),
      });
    codes.then(
      (all) => report(all.map((code) => new Blob([code]).size)),
      (error) => report([], error),
    );
    orders.forEach(({ resolve }, index) => resolve(codes.then((all) => all[index] as string)));
  }

  private async download(orders: Order[]): Promise<string[]> {
    const names = orders.map(({ descriptor }) => descriptor.id).join(', ');
    const refuse = (why: unknown): never => {
      throw new Error(`Could not fetch ${names}: ${why instanceof Error ? why.message : why}`);
    };
    const body = JSON.stringify(orders.map(hashIn));
    const response = await fetch(this.base + PATHS.modules, { method: 'POST', body }).catch(refuse);
    if (!response.ok) refuse(`${response.status} ${await response.text()}`);

    const codes: string[] = await response.json().catch(refuse);
    const intact = await Promise.all(orders.map((order, index) => matches(order, codes?.[index])));
    if (intact.includes(false)) refuse("the server sent code that does not match this page's hash");

    const rows = orders.map((order, index): [string, string] => [hashIn(order), codes[index] as string]);
    this.emit({ type: 'storing', done: this.cache.write(rows) });
    return codes;
  }
}

function hashIn({ descriptor }: Order): string {
  return descriptor.hash;
}

async function matches(order: Order, code: unknown): Promise<boolean> {
  return typeof code === 'string' && (await hashOf(code)) === hashIn(order);
}
