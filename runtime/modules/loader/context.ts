import type { ExportEntry, Instance, Module, Namespace } from './instance.ts';
import type { Loader } from './loader.ts';
import { linkedId, resolve } from './resolve.ts';
import { applyStyle } from './styles.ts';

/** What compiled code calls in place of `import`, `export`, `import()` and `import.meta`. */
export class ModuleContext {
  readonly module: Module;
  readonly importedNames: [source: Instance, names: string[]][] = [];
  private importMeta?: { url: string };
  private endResumedRun?: () => void;

  constructor(
    readonly instance: Instance,
    private readonly loader: Loader,
  ) {
    this.module = instance.module;
  }

  /** The namespace of a static import, from which the module takes `names`. */
  link(specifier: string, names: string[] = []): Namespace {
    const source = this.instance.dependencies.get(specifier) as Instance;
    this.importedNames.push([source, names]);
    return source.namespace;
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

  style(css: string): void {
    applyStyle(this.module.id, css);
  }

  /** With `resume`, wraps each top-level await in development, so that an inspector knows whose code is running. */
  suspend<Value>(awaited?: Value): Value | undefined {
    this.endResumedRun?.();
    this.endResumedRun = undefined;
    return awaited;
  }

  resume<Value>(result: Value): Value {
    this.suspend();
    const end = (this.endResumedRun = this.loader.observer?.running(this.instance, true));
    // A throw or a `for await` leaves the body without passing `suspend`.
    queueMicrotask(() => this.endResumedRun === end && this.suspend());
    return result;
  }

  private resolve(specifier: string): string {
    return resolve(specifier, this.instance.descriptor, this.loader.descriptors);
  }
}

/** Such a specifier is the browser's business, not the app's graph. */
export function isUrl(specifier: string): boolean {
  return /^(https?:|data:|blob:|\/\/)/i.test(specifier);
}
