import { summarizeError } from '../bundlers/error-summary.ts';

export interface CompileError {
  message: string;
  /** Webpack's name for the module, where the server gives that. */
  module?: string;
}

/** What a dev server tells its client, in whichever protocol. */
export type ServerMessage =
  /** The client acts on this hash at the next outcome. */
  | { kind: 'hash'; hash: string }
  /** A compilation has ended. Unless the client `waits`, it now goes for the build. */
  | { kind: 'outcome'; hash?: string; compiler?: string; error?: CompileError; waits?: boolean }
  | { kind: 'building'; file?: string }
  | { kind: 'reload'; file?: string }
  | { kind: 'setting'; name: 'hot' | 'liveReload' };

export type Protocol = (message: Record<string, unknown>) => ServerMessage | undefined;

/** Of webpack-dev-server 4 and 5, Rspack's dev server and Rsbuild. */
export const devServerProtocol: Protocol = ({ type, data, params }) => {
  switch (type) {
    case 'hot':
    case 'liveReload':
      return { kind: 'setting', name: type };
    case 'hash':
      return { kind: 'hash', hash: String(data) };
    case 'early-update':
      return { kind: 'outcome', hash: String(data) };
    case 'ok':
      return { kind: 'outcome' };
    case 'still-ok':
      return { kind: 'outcome', waits: true };
    case 'warnings':
      return { kind: 'outcome', waits: Object(params).preventReloading };
    case 'errors':
      return {
        kind: 'outcome',
        error: firstError(Array.isArray(data) ? data : Object(data).text),
        waits: true,
      };
    case 'static-changed':
      return { kind: 'reload', file: textOf(data) };
    case 'full-reload':
      // One with a path is for the page at that path alone, which the client decides.
      return Object(data).path === undefined ? { kind: 'reload' } : undefined;
  }
  return undefined;
};

/** Of webpack-hot-middleware, and of webpack-dev-middleware, whose client webpack-dev-server 6 uses. */
export const middlewareProtocol: Protocol = ({ action, hash, name, errors, file }) => {
  if (action === 'building' || action === 'reload') return { kind: action, file: textOf(file) };
  if (action !== 'built' && action !== 'sync') return undefined;
  const error = firstError(errors);
  return { kind: 'outcome', hash: textOf(hash), compiler: textOf(name), error, waits: error !== undefined };
};

function firstError(errors: unknown): CompileError | undefined {
  const first: unknown = Array.isArray(errors) ? errors[0] : undefined;
  if (first === undefined) return undefined;
  const { moduleName, message = first } = Object(first);
  const text = `${moduleName ?? ''} ${summarizeError(String(message))}`.trim();
  return { message: text, module: moduleName ?? /^(?:File: )?(\.\.?\/\S+?)(?::\d+)*(?: |$)/.exec(text)?.[1] };
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}
