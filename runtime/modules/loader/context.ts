import type { ExportEntry, Instance, Module, Namespace } from './instance.ts';
import type { Loader } from './loader.ts';
import { isUrl, linkedId, resolve } from './resolve.ts';

/** What compiled code calls in place of `import`, `export`, `import()` and `import.meta`. */
export class ModuleContext {
  readonly module: Module;
  private importMeta?: { url: string };

  constructor(
    readonly instance: Instance,
    protected readonly loader: Loader,
  ) {
    this.module = instance.module;
  }

  /** The namespace of a static import. */
  link(specifier: string): Namespace {
    return (this.instance.dependencies.get(specifier) as Instance).namespace;
  }

  export(entries: ExportEntry[], starSpecifiers: string[] = []): void {
    for (const entry of entries) this.instance.exportEntries.set(entry[0], entry);
    this.instance.starSpecifiers = starSpecifiers;
  }

  /** `export default function () {}` needs a name to be hoisted by, but must be called "default". */
  nameDefault(hoisted: object): void {
    Object.defineProperty(hoisted, 'name', { value: 'default' });
  }

  async import(specifier: unknown): Promise<Namespace> {
    const written = String(specifier);
    if (isUrl(written)) return import(written);
    return this.loader.import(this.resolve(written), this.module.id);
  }

  readonly require = (specifier: string): unknown =>
    this.loader.require(this.resolve(specifier), this.module.id);

  get meta(): { url: string } {
    const path = this.module.id.slice(1).replace(/[%#?]/g, encodeURIComponent);
    return (this.importMeta ??= { url: new URL(this.url(path), location.href).href });
  }

  /** The URL path of a file that the host publishes. */
  url(path: string): string {
    return this.loader.base + path;
  }

  /** For `new URL('./file', import.meta.url)`: where the file is published, if there is such a file. */
  asset(path: string): unknown {
    const specifier = `${path}?url`;
    return linkedId(this.instance.descriptor, specifier) ? this.require(specifier) : path;
  }

  private resolve(specifier: string): string {
    return resolve(specifier, this.instance.descriptor, this.loader.descriptors);
  }
}
