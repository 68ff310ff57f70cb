import type { ExportEntry, Instance, Module, Namespace } from './instance.ts';
import type { Loader } from './loader.ts';
import { namespaceObjectOf } from './namespace.ts';
import { isUrl, linkedId, resolve } from './resolve.ts';

/** What compiled code calls in place of `import`, `export`, `import()` and `import.meta`. */
export class ModuleContext {
  readonly module: Module;
  /** `import.meta`, which a module that uses it makes for itself. */
  declare meta?: object;

  constructor(
    readonly instance: Instance,
    protected readonly loader: Loader,
  ) {
    this.module = instance.module;
  }

  /** What named imports are read from. */
  link(specifier: string): Namespace {
    return (this.instance.dependencies.get(specifier) as Instance).namespace;
  }

  /** For `import * as`. */
  namespace(specifier: string): Namespace {
    return namespaceObjectOf(this.instance.dependencies.get(specifier) as Instance);
  }

  export(entries: ExportEntry[], starSpecifiers: string[] = []): void {
    for (const entry of entries) this.instance.exportEntries.set(entry[0], entry);
    this.instance.starSpecifiers = starSpecifiers;
  }

  async import(specifier: unknown): Promise<Namespace> {
    const written = `${specifier}`;
    if (isUrl(written)) return import(written);
    return this.loader.import(this.resolve(written), this.module.id);
  }

  readonly require = (specifier: string): unknown =>
    this.loader.require(this.resolve(specifier), this.module.id);

  /** The URL path of a file that the host publishes. */
  url(path: string): string {
    return this.loader.base + path;
  }

  /** For `new URL('./file', import.meta.url)`: where the file is published, if there is such a file. */
  asset(specifier: string): unknown {
    return linkedId(this.instance.descriptor, specifier) && this.require(specifier);
  }

  private resolve(specifier: string): string {
    return resolve(specifier, this.instance.descriptor, this.loader.descriptors);
  }
}
