import type { HandledBy } from '../model/records/handled-by.ts';
import { serverComponentStacks } from './react.ts';

// What Next does with a save, whichever bundler it runs on.

export const NEXT = 'Next';

/** The modules of its client whose exports we read. */
export const NEXT_MODULE =
  /\/node_modules\/next\/dist\/.*\/(runtime-error-handler|app-find-source-map-url)\.js$/;

export interface NextExports {
  /** Its client looks at this flag after each update. */
  RuntimeErrorHandler?: { hadRuntimeError: boolean };
  /** The address at which the dev server gives the map of one of its own scripts. */
  findSourceMapURL?(script: string): string | null;
}

const SOCKET_PATH = /\/_next\/(webpack-)?hmr$/;
/** In a frame of a server component: a chunk under Turbopack, and a module under webpack. */
const SERVER_SCRIPT = /React\/\w+\/(file:\/\/[^?\n]+|webpack-internal:\/\/\/\(rsc\)\/[^?\n]+)\?(id=)?/g;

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

/** Its Fast Refresh registers this one, and then accepts, on both bundlers. */
export function isNextRefreshHandler(handler: unknown): boolean {
  // That of the bundlers' own refresh plugins has the same line, and a name.
  if (typeof handler !== 'function' || handler.name !== '') return false;
  return /^\s*data\.prev(Signature|Exports) =/m.test(String(handler));
}

/** What to call an entry that one of its webpack loaders has made up, of which the name is only a long query. */
export function nameOfNextEntry(loader: string): string | undefined {
  const [, kind, query] = /\/next-(client-pages|flight-client-entry)-loader\.js\?(.*)/s.exec(loader) ?? [];
  const options = new URLSearchParams(query);
  if (kind !== 'flight-client-entry')
    return kind && `/(next)/page-entry${options.get('page')?.replace(/^\/$/, '/index')}`;
  const files = options.getAll('modules').filter((module) => !module.includes('node_modules'));
  const first = /"request":"[^"]*[\\/]([^"]+)"/.exec(files[0] ?? '')?.[1] ?? "Next's components";
  return `/(next)/client-entry (for ${first}${files.length > 1 ? ` and ${files.length - 1} more` : ''})`;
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

/** Only a reload shows a new `_document`. On webpack, Next asks for none once the app has an `app` folder too. */
export function changesDocument({ pages }: NextMessage): boolean {
  return pages?.includes('/_document') ?? false;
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

/** The server's scripts that hold the server components which the page shows. */
export function serverScripts(): string[] {
  const frames = [...serverComponentStacks().join('\n').matchAll(SERVER_SCRIPT)];
  // The address of a module that Turbopack has updated on the server is encoded once more.
  const scripts = frames.map(([, script = '', isUpdated]) => (isUpdated ? decodeURI(script) : script));
  return [...new Set(scripts)].filter((script) => !/node_modules|_next_dist_/.test(script));
}

/** Spelt so that the server gives the map of its latest build, and not the one that Node has kept from the first. */
export function latestBuildOf(script: string): string {
  return script.startsWith('file:')
    ? script.replace(/\.js$/, '%2Ejs')
    : decodeURI(script).replace(/^.*?\/\/\//, 'webpack://');
}
