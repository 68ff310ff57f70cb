import type { DynamicImports } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import type { Resource } from '../../agent/page/resource-log.ts';
import { HttpImports, type Importable, type Settlers } from '../bundlers/http-imports.ts';
import { PREFETCHER } from '../shared/wording.ts';
import { withoutStamps } from './addresses.ts';
import type { PageModules } from './page-modules.ts';
import type { ServerModule } from './protocol.ts';

/** Reports the modules that the page's modules can `import()`. */
export class ViteImports implements DynamicImports {
  private readonly imports: HttpImports;

  constructor(
    host: AdapterHost,
    private readonly modules: PageModules,
    private readonly root: URL,
  ) {
    this.imports = new HttpImports(host, withoutStamps);
  }

  report(): void {
    this.modules.sync();
    this.imports.report(this.importables());
  }

  async prefetch(ids: string[]): Promise<void> {
    const wanted = this.importables().filter(({ id }) => ids.includes(id));
    await Promise.all(wanted.map(({ url }) => preload(url).then(...this.imports.asked(url, PREFETCHER))));
  }

  importing(id: string, imported: string, specifier: string): Settlers {
    const [succeed, fail] = this.imports.asked(new URL(specifier, this.root).href, id);
    return [(value) => (guard(() => this.modules.noteImported(imported)), succeed(value)), fail];
  }

  /** For an `import()` that only the browser has timed. Returns whether that is news. */
  timed(importer: string, load: Resource): boolean {
    return this.imports.timed(load, importer);
  }

  private importables(): Importable[] {
    const { modules } = this.modules.server;
    const importers = [...modules.values()].filter(
      ({ id, dynamicImports }) => dynamicImports.length > 0 && this.modules.describe(id),
    );
    const specifiers = new Map(
      importers.flatMap(({ dynamicImports }) => dynamicImports.map(({ id, specifier }) => [id, specifier])),
    );
    return [...specifiers].map(([id, specifier]) => {
      const { hash, size }: Partial<ServerModule> = modules.get(id) ?? {};
      return { id, hash: hash ?? '', size: size ?? null, url: new URL(specifier, this.root).href };
    });
  }
}

/** Fetches a module into the HTTP cache. After a `modulepreload`, nothing would show that the app has imported it. */
export function preload(href: string): Promise<void> {
  const link = Object.assign(document.createElement('link'), {
    rel: 'prefetch',
    as: 'script',
    crossOrigin: '',
    href,
  });
  return new Promise<void>((resolve, reject) => {
    link.onload = () => resolve();
    link.onerror = () => reject(new Error(`${href} could not be fetched.`));
    document.head.append(link);
  }).finally(() => link.remove());
}
