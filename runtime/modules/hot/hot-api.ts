/** The `module` that every module sees, ES or CommonJS. */
export interface HotModule {
  /** Its path from the app's root, with a leading slash. */
  readonly id: string;
  exports: unknown;
  /** Whether it has run to its end. */
  readonly loaded: boolean;
  /** The module that imported it first. Undefined for an entry, and in production. */
  readonly parent?: HotModule;
  /** Undefined in production. */
  readonly hot?: Hot;
}

/** What one instance of a module hands to the next. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `unknown` would need a cast at each use
export type HotData = Record<string, any>;

export interface RequireHooks<Token = unknown> {
  /** How the panel names whoever accepts or disposes from these hooks. By default, the module that added them. */
  name?: string;
  before?(module: HotModule, parentId: string | undefined): Token;
  after?(module: HotModule, token: Token): void;
}

export interface Hot {
  /** Updates to this module, or to what it imports, stop here: it is re-run and its importers are not. */
  accept(): void;
  /** An update that reaches this module reloads the page. A later `accept()` does not undo it. */
  decline(): void;
  /** During a re-run: this instance cannot take the update after all, so it goes on to the importers. */
  invalidate(): void;
  /** `handler` runs before this instance is replaced. Several run in the order given, and share one `data`. */
  dispose(handler: (data: HotData) => void): void;
  /** Null on the first run; afterwards the object that the dispose handlers filled. */
  readonly data: HotData | null;
  /** Adds hooks around every import in the app, of loaded modules too. They last as long as this instance. */
  onRequire<Token>(hooks: RequireHooks<Token>): void;
}
