import { ModuleContext } from '../loader/context.ts';
import type { Instance, Namespace } from '../loader/instance.ts';
import { lacksExport } from '../loader/namespace.ts';
import { queueMicrotask } from '../natives.ts';
import { applyStyle } from './styles.ts';

/** What only code compiled for development calls. A build checks imports beforehand, and never replaces a style. */
export class DevelopmentContext extends ModuleContext {
  private readonly importedNames: [source: Instance, names: string[]][] = [];
  private endResumedRun?: () => void;

  /** `names` are those that the module takes from the namespace. */
  override link(specifier: string, names: string[] = []): Namespace {
    this.importedNames.push([this.instance.dependencies.get(specifier) as Instance, names]);
    return super.link(specifier);
  }

  /** Called as the body starts, so that a missing export fails its importer as any other error does. */
  checkImports(): void {
    for (const [source, names] of this.importedNames) {
      const missing = names.find((name) => lacksExport(source, name));
      if (missing === undefined) continue;
      throw new SyntaxError(
        `${this.module.id} imports '${missing}', which ${source.module.id} does not export`,
      );
    }
  }

  style(css: string): void {
    applyStyle(this.module.id, css);
  }

  /** With `resume`, wraps each top-level await, so that an inspector knows whose code is running. */
  suspend<Value>(awaited?: Value): Value | undefined {
    this.endResumedRun?.();
    this.endResumedRun = undefined;
    return awaited;
  }

  resume<Value>(result: Value): Value {
    this.suspend();
    const end = (this.endResumedRun = this.loader.observer?.running?.(this.instance, true));
    // A throw or a `for await` leaves the body without passing `suspend`.
    queueMicrotask(() => this.endResumedRun === end && this.suspend());
    return result;
  }
}
