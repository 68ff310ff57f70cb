import { isReadable } from '../../agent/page/resource-log.ts';
import type { WebpackHandle } from './protocol.ts';
import type { WebpackRequire } from './webpack-runtime.ts';

const MODULE_KEY = /^(?:\/\*{3}\/ )?(?:"(.+?)"|(\d+))[:(]/gm;

/** One webpack runtime of the page, and where its files come from. */
export class Bundle {
  /** What our plugin has announced, if the build has that. */
  plugin?: WebpackHandle;
  /** The global through which its updates arrive. */
  updateGlobal?: string;
  /** The scripts that are known to hold it. A page may have more of them. */
  readonly scripts = new Set<string>();
  /** Set once a script has read an answer of its server. */
  hasAnswered = false;
  /** Set where a framework tells the saves that change no module, such as those of styles. */
  frameworkNamesSaves = false;

  constructor(readonly require: WebpackRequire) {
    this.noteCurrentScript();
  }

  get isHot(): boolean {
    return this.require.hmrC !== undefined;
  }

  /** Of the build that the page runs. */
  get hash(): string {
    return this.require.h?.() ?? '';
  }

  get kind(): 'webpack' | 'rspack' {
    // Rspack 1 uses webpack's names, and has a member for its version.
    const isRspack =
      this.updateGlobal?.startsWith('rspack') ||
      'rv' in this.require ||
      // With `output.module` there is no global.
      (Array.isArray(this.require.i) && this.require.i.some((hook) => String(hook).includes('rspackHmr')));
    return (this.plugin?.kind ?? (isRspack && 'rspack')) === 'rspack' ? 'rspack' : 'webpack';
  }

  /** For people: with its version, where the plugin has told that. */
  get label(): string {
    return this.plugin?.label ?? (this.kind === 'rspack' ? 'Rspack' : 'webpack');
  }

  /** The name of its container, or else its `output.uniqueName`; empty if it has neither. */
  get name(): string {
    const uniqueName = /HotUpdate_*(.*)/.exec(this.updateGlobal ?? '')?.[1];
    return this.require.federation?.initOptions?.name ?? uniqueName ?? '';
  }

  get isFederated(): boolean {
    return this.require.S !== undefined || this.require.federation !== undefined;
  }

  noteCurrentScript(): void {
    const { currentScript } = document;
    if (currentScript instanceof HTMLScriptElement && currentScript.src) this.scripts.add(currentScript.src);
  }

  /** The address of a file of the build. */
  urlOf(file: string): string {
    const { p: publicPath } = this.require;
    if (publicPath !== undefined) return new URL(publicPath + file, document.baseURI).href;
    const [script = document.baseURI] = this.scripts;
    return new URL((this.plugin?.pathToRoot ?? '') + file, script).href;
  }

  /** Whether a script has code of this runtime's. A library in the app's public folder may be a bundle too. */
  isHeldIn(script: string, code: string): boolean {
    if (this.scripts.has(script)) return true;
    const factories = [...code.matchAll(MODULE_KEY)].map(
      ([, name, number]) => this.require.m[name ?? number ?? ''],
    );
    return factories.some((factory) => factory && code.includes(String(factory)));
  }

  /** Whether a request of ours can be answered. One that CORS refuses would be an error in the app's console. */
  mayFetch(url: string): boolean {
    const isAnswering = this.hasAnswered && new URL(url).origin === new URL(this.urlOf('')).origin;
    return this.plugin !== undefined || isAnswering || isReadable(url);
  }
}
