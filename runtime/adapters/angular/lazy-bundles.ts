import type { DynamicImports } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { codeLoads } from '../../agent/page/resource-log.ts';
import { HttpImports, type Importable } from '../bundlers/http-imports.ts';
import { PREFETCHER } from '../shared/wording.ts';
import { preload } from '../vite/dynamic-imports.ts';
import type { BuildOutput } from './build-output.ts';

/** Reports the bundles that the page's own can `import()`, such as lazy routes, each by the file that it was made for. */
export class LazyBundles implements DynamicImports {
  private readonly imports: HttpImports;

  constructor(
    host: AdapterHost,
    private readonly output: BuildOutput,
  ) {
    this.imports = new HttpImports(host);
  }

  report(): void {
    for (const { url, importer } of this.output.dynamicImports()) {
      const load = codeLoads.get(url);
      if (load?.initiatorType === 'script' && importer) this.imports.timed(load, importer);
    }
    this.imports.report(this.importables());
  }

  async prefetch(ids: string[]): Promise<void> {
    const wanted = this.importables().filter(({ id }) => ids.includes(id));
    await Promise.all(wanted.map(({ url }) => preload(url).then(...this.imports.asked(url, PREFETCHER))));
  }

  private importables(): Importable[] {
    const addresses = new Map(this.output.dynamicImports().map(({ url, address }) => [url, address]));
    return [...addresses].map(([url, address]) => {
      const { files = new Map(), hash = '', size = null } = this.output.bundles.get(url) ?? {};
      return { id: [...files.keys()].at(-1) ?? new URL(url).pathname, hash, size, url: address };
    });
  }
}
