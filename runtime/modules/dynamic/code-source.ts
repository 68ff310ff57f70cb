import { HASH_LENGTH } from '../../../common/hash-length.ts';
import type { Factory } from '../loader/loader.ts';
import { fetch } from '../natives.ts';
import {
  codeInModuleScript,
  DEFINE_GLOBAL,
  moduleScriptParts,
  PATHS,
  SHA256_GLOBAL,
  sourceComments,
} from '../wire.ts';
import { loadScript } from './load-script.ts';

export interface CodeSourceOptions {
  /** Whether the server takes many hashes in one request. A static host has only each module's own script. */
  batches: boolean;
  /** The script that stands in for `crypto.subtle`, below the base. */
  sha256?: string;
}

const globals = globalThis as {
  [SHA256_GLOBAL]?: (bytes: Uint8Array) => Uint8Array;
  [DEFINE_GLOBAL]?: (hash: string, factory: Factory) => void;
};

/** Downloads, hashes and compiles the code of modules, in whichever way this origin allows. */
export class CodeSource {
  private evalWorks?: boolean;
  private readonly defined = new Map<string, Factory>();
  private sha256Script?: Promise<unknown>;

  constructor(
    private readonly base: string,
    private readonly options: CodeSourceOptions,
  ) {}

  /** For each hash: its code, unchecked, or the error that kept it away. */
  async download(hashes: string[]): Promise<unknown[]> {
    // Without eval each module's script will be loaded anyway. Fetched now, it then comes from the HTTP cache.
    if (this.options.batches && this.canEval) {
      const response = await fetch(this.base + PATHS.modules, {
        method: 'POST',
        body: JSON.stringify(hashes),
      });
      // After a deploy some may be gone, and the others must not fail with them.
      if (response.status !== 404) return [...JSON.parse(await textOf(response))];
    }
    return Promise.all(
      hashes.map(async (hash) => {
        const codeIn = (cache: RequestCache): Promise<unknown> =>
          fetch(this.urlOf(hash), { cache })
            .then(textOf)
            .then(
              (script) => codeInModuleScript(hash, script),
              (error) => error,
            );
        // The HTTP cache may hold an error page, or another version, under a name that is meant to be immutable.
        const code = await codeIn('default');
        return (await this.hashOf(`${code}`)) === hash ? code : codeIn('reload');
      }),
    );
  }

  async hashOf(code: string): Promise<string> {
    const digits = [...(await this.digestOf(code))].map((byte) => byte.toString(16).padStart(2, '0'));
    return digits.join('').slice(0, HASH_LENGTH);
  }

  /** Turns checked code into its factory. The script's URL names the code in stacks and in DevTools. */
  async compile(hash: string, code: string): Promise<Factory> {
    const url = this.urlOf(hash);
    if (this.canEval) return (0, eval)(`(\n${code}\n)${sourceComments(url)}`);

    globals[DEFINE_GLOBAL] = (defined, factory) => this.defined.set(defined, factory);
    // The browser then runs the script only if it holds the very code that was checked.
    const digest = await this.digestOf(moduleScriptParts(hash).join(`\n${code}\n`));
    await loadScript(url, `sha256-${btoa(String.fromCharCode(...digest))}`);
    const factory = this.defined.get(hash) as Factory;
    this.defined.delete(hash);
    return factory;
  }

  private get canEval(): boolean {
    try {
      return (this.evalWorks ??= (0, eval)('true'));
    } catch {
      return (this.evalWorks = false);
    }
  }

  urlOf(hash: string): string {
    return `${location.origin}${this.base}${PATHS.modules}/${hash}.js`;
  }

  private async digestOf(text: string): Promise<Uint8Array> {
    const bytes = new TextEncoder().encode(text);
    if (crypto.subtle) return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
    await (this.sha256Script ??= loadScript(this.base + this.options.sha256)).finally(() => {
      // A failure is not kept.
      if (!globals[SHA256_GLOBAL]) this.sha256Script = undefined;
    });
    return globals[SHA256_GLOBAL]?.(bytes) as Uint8Array;
  }
}

function textOf(response: Response): Promise<string> {
  if (response.status === 404)
    throw new Error('the server no longer has the version that this page needs. Reload the page.');
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.text();
}
