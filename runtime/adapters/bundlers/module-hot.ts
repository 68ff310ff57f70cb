// `module.hot`, as far as it is the same in webpack, Rspack and Turbopack.

export type Callback = (...args: unknown[]) => unknown;

export interface ModuleHot {
  /** False once it is disposed. */
  active: boolean;
  data: unknown;
  accept(...args: unknown[]): void;
  decline(...args: unknown[]): void;
  dispose(handler: Callback): void;
  addDisposeHandler(handler: Callback): void;
  removeDisposeHandler(handler: Callback): void;
  invalidate(): void;
}

/** Where the runtime keeps `selfAccepted`, `selfDeclined` and `selfInvalidated`, and what it puts before those names. */
export interface HotFlags {
  holder: object;
  prefix: string;
}

export type AsyncBody = (
  /** While an import is pending, it gives a promise of a function that the module calls as it goes on. */
  awaitImports: (imports: unknown[]) => Promise<() => unknown> | unknown[],
  done: (error?: unknown) => void,
  ...rest: unknown[]
) => unknown;
