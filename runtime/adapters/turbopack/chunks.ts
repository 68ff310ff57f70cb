import type { DynamicImports } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { intercept } from '../../agent/page/intercept.ts';
import { HttpImports, type Importable } from '../bundlers/http-imports.ts';
import { PREFETCHER } from '../shared/wording.ts';
import type { ModuleIds } from './module-ids.ts';
import { chunkUrl, type Context, type Factory } from './turbopack-runtime.ts';

/** Turbopack loads its own client in the same way. */
const LOADER = /^(?!\[turbopack).*async loader\)/;
const SCRIPT_CHUNK = /"(static\/[^"]+\.js)"/g;

/** An `import()` of the page's code: the file that it asks for, and the chunks that it loads, that file's own first. */
interface Lazy {
  file: string;
  chunks: string[];
}

/** Reports what `import()` can load. For each call, Turbopack compiles a module that lists the chunks and loads them. */
export class Chunks implements DynamicImports {
  private readonly imports: HttpImports;
  private readonly loaders = new WeakMap<Factory, Lazy>();
  private asker?: string;

  constructor(
    private readonly context: Context,
    private readonly ids: ModuleIds,
    host: AdapterHost,
  ) {
    this.imports = new HttpImports(host);
    const shared: Context = Object.getPrototypeOf(context);
    intercept(shared, 'A', ({ self, args: [loader], proceed }) => {
      if (!LOADER.test(loader)) return proceed();
      const importer = ids.of(self.m.id);
      const loading = this.askedBy(importer, proceed);
      // The importer has a new import then, also where that module had run already.
      return loading.finally(() => host.modules.touch(importer));
    });
    intercept(shared, 'l', ({ args: [chunk], proceed }) => {
      const loading = proceed();
      const { asker } = this;
      if (asker) guard(() => loading.then(...this.imports.asked(chunkUrl(chunk), asker)).catch(() => {}));
      return loading;
    });
  }

  knows(id: string): boolean {
    return this.lazy().some(({ file }) => file === id);
  }

  async prefetch(ids: string[]): Promise<void> {
    const wanted = this.lazy().flatMap(({ file, chunks }) =>
      chunks.filter((chunk) => ids.includes(file) || ids.includes(`/${chunk}`)),
    );
    await Promise.all(this.askedBy(PREFETCHER, () => wanted.map((chunk) => this.context.l(chunk))));
  }

  report(): void {
    const rows = new Map<string, Importable>();
    const add = (id: string, chunk: string): unknown =>
      rows.set(id, { id, hash: '', size: null, url: chunkUrl(chunk) });
    const lazy = this.lazy();
    for (const { file, chunks } of lazy) if (chunks[0]) add(file, chunks[0]);
    // A chunk that only holds what others need goes by its own path.
    const named = new Set(lazy.map(({ chunks }) => chunks[0]));
    for (const chunk of lazy.flatMap(({ chunks }) => chunks)) if (!named.has(chunk)) add(`/${chunk}`, chunk);
    this.imports.report([...rows.values()]);
  }

  private askedBy<Result>(asker: string, load: () => Result): Result {
    this.asker = asker;
    try {
      return load();
    } finally {
      this.asker = undefined;
    }
  }

  private lazy(): Lazy[] {
    return [...this.context.M]
      .filter(([name]) => LOADER.test(name))
      .map(([name, factory]) => this.loaders.get(factory) ?? this.read(name, factory));
  }

  private read(name: string, factory: Factory): Lazy {
    const file = this.ids.fileOf(name);
    const stem = file.replace(/^.*\/|\..*$/g, '');
    // A chunk is named for what its modules' paths have in common.
    const rank = (chunk: string): number =>
      chunk.includes(`_${stem}_`) ? 0 : chunk.includes('node_modules') ? 2 : 1;
    const chunks = [...String(factory).matchAll(SCRIPT_CHUNK)].map(([, chunk = '']) => chunk);
    const lazy = { file, chunks: chunks.sort((a, b) => rank(a) - rank(b)) };
    this.loaders.set(factory, lazy);
    return lazy;
  }
}
