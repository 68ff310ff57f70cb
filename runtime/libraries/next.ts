import type { HandledBy } from '../model/records/handled-by.ts';
import { serverComponentStacks } from './react.ts';

// What Next does with a save, whichever bundler it runs on.

export const NEXT = 'Next';

/** Its client reads this module's flag after each update. */
export const NEXT_ERROR_STATE = /\/node_modules\/next\/dist\/(esm\/)?client\/.*\/runtime-error-handler\.js$/;

const SOCKET_PATH = /\/_next\/(webpack-)?hmr$/;
/** A frame of a server component names its file: in a query under Turbopack, and after the layer under webpack. */
const SERVER_FILE =
  /React\/Server\/(?:.*\?id=(.*?)\+%255Bapp-rsc|webpack-internal:\/\/\/\(rsc\)\/(.*?)\?\d+:)/g;

export interface NextMessage {
  type: string;
  data?: unknown;
  /** Of the client's build, under webpack. */
  hash?: string;
  /** The routes whose server code has changed. */
  pages?: string[];
  errors?: { message: string; moduleName?: string; file?: string }[];
}

interface NextGlobal {
  version?: string;
  appDir?: boolean;
  router?: { pathname?: string };
}

const nextGlobal = (): NextGlobal => Object(Reflect.get(window, 'next'));

export const nextVersion = (): string | undefined => nextGlobal().version;

export const isNextSocket = (url: string): boolean => SOCKET_PATH.test(new URL(url).pathname);

/** It brings its own React, and looks after what that and its router start. */
export const isPartOfNext = (id: string): boolean => id.includes('/node_modules/next/');

export function hadRenderError(errorState: unknown): boolean {
  return Object(errorState).RuntimeErrorHandler?.hadRuntimeError === true;
}

/** Undefined for the binary ones, which carry React's debug data. Next 15 has two other names for `type`. */
export function readMessage(data: unknown): NextMessage | undefined {
  if (typeof data !== 'string' || !data.startsWith('{')) return undefined;
  const message = JSON.parse(data);
  return { ...message, type: message.type ?? message.action ?? message.event };
}

/** What this page fetches again for a message that tells of a change on the server, if anything. */
export function refreshFor({ type, pages }: NextMessage): HandledBy['what'] | undefined {
  const { appDir, router } = nextGlobal();
  if (appDir) return type === 'serverComponentChanges' ? 'server-code' : undefined;
  return type === 'serverOnlyChanges' && pages?.includes(router?.pathname ?? '') ? 'data' : undefined;
}

/** Why this page is sure to reload for a message, as a clause. */
export function reloadAskedBy({ type, data }: NextMessage): string | undefined {
  if (type === 'reloadPage') return `its server asked for that${data ? ` (“${data}”)` : ''}`;
  const isMiddleware = type === 'middlewareChanges' && !nextGlobal().appDir;
  return isMiddleware ? 'the middleware or proxy file changed' : undefined;
}

/** Why the page has reloaded for a message at which it does not always, as a clause. */
export function explainReloadAt({ type, data }: NextMessage): string | undefined {
  if (type === 'turbopack-connected' || type === 'sync')
    return 'its socket was lost, and the server has since been restarted or has another build';
  if (type === 'addedPage') return `the route ${data} was added`;
  if (type === 'removedPage') return `the route ${data} was removed`;
  const isChange = /^(client|serverComponent|serverOnly)Changes$/.test(type);
  return isChange ? 'a file changed while the page showed an error' : undefined;
}

/** The files of the server components that the page shows, as the bundler spells them. */
export function serverComponentFiles(): string[] {
  const frames = [...serverComponentStacks().join('\n').matchAll(SERVER_FILE)];
  const files = frames.map(([, inQuery, inPath = '']) =>
    inQuery ? decodeURIComponent(decodeURI(inQuery).replaceAll('+', ' ')) : decodeURI(inPath),
  );
  return [...new Set(files)].filter((file) => !file.includes('node_modules/'));
}
