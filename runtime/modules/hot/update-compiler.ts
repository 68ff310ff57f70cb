import type { CodeSource } from '../dynamic/code-source.ts';
import { loadScript } from '../dynamic/load-script.ts';
import type { Factory } from '../loader/loader.ts';
import { type Bundle, type Descriptor, sourceComments } from '../wire.ts';

type FactoryScript = HTMLScriptElement & { factory?: Factory };

/**
 * Compiles the code of an update in the way that the module's first code came: as a script, or evaluated.
 * DevTools keeps the sources of the two apart, so otherwise Sources would go on showing the old text,
 * and a breakpoint there would never be hit again.
 */
export class UpdateCompiler {
  private readonly bundled: Set<string>;
  private blobsRun = true;

  constructor(
    { descriptors, factories }: Bundle,
    private readonly source: CodeSource,
  ) {
    this.bundled = new Set(descriptors.filter(({ hash }) => hash in factories).map(({ id }) => id));
  }

  async compile({ id, hash }: Descriptor, code: string): Promise<Factory> {
    const factory = this.blobsRun && this.bundled.has(id) && (await this.compileAsScript(hash, code));
    return factory || this.source.compile(hash, code);
  }

  /** From a blob, which needs no trip to the server. Undefined if the page's CSP forbids that. */
  private async compileAsScript(hash: string, code: string): Promise<Factory | undefined> {
    const text = `document.currentScript.factory = (\n${code}\n)${sourceComments(this.source.urlOf(hash))}`;
    const url = URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
    try {
      return ((await loadScript(url)) as FactoryScript).factory;
    } catch {
      this.blobsRun = false;
      return undefined;
    } finally {
      URL.revokeObjectURL(url);
    }
  }
}
