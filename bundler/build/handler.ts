import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join, resolve } from 'node:path';
import compression from 'compression';
import { codeInModuleScript, PATHS } from '../../runtime/modules/wire.ts';
import { visibleFile } from '../files/visible-file.ts';
import { answerModuleRequest } from '../http/module-requests.ts';
import { isPageRequest, pathOf } from '../http/requests.ts';
import { refuse, respond, respondWithFile } from '../http/respond.ts';
import { adaptPage, wayToBase } from './adapt-page.ts';
import { requireBuild } from './output.ts';

// `hotscope/serve`.

export interface HandlerOptions {
  /** The URL path to answer under, such as "/myapp/". Leave it out where a router such as Express strips that. */
  base?: string;
}

/** Without `next`, it answers 404 to what is not its own. */
export type Handler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

const IMMUTABLE = 'public, max-age=31536000, immutable';

/** Serves a build from `hotscope build`. It keeps nothing in memory, so a new build in the folder is served at once. */
export function createHandler(buildFolder: string, { base = '/' }: HandlerOptions = {}): Handler {
  const folder = resolve(buildFolder);
  requireBuild(folder);
  const prefix = `/${base}`.replace(/\/+/g, '/').replace(/\/$/, '');
  const compress = compression() as unknown as Middleware;

  return (request, response, next = () => refuse(response, 404, 'Not found.')) => {
    const fullPath = pathOf(request);
    const isBelowBase = fullPath === prefix || fullPath.startsWith(`${prefix}/`);
    const answer = isBelowBase
      ? route(folder, fullPath.slice(prefix.length) || '/', request, response)
      : undefined;
    if (!answer) return next();
    compress(request, response, () =>
      answer().catch(() =>
        response.headersSent ? response.destroy() : refuse(response, 500, 'The build could not be read.'),
      ),
    );
  };
}

function route(
  folder: string,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): (() => Promise<void>) | undefined {
  if (request.method === 'POST' && path === `/${PATHS.modules}`) {
    return () => answerModuleRequest(request, response, (hash) => readModule(folder, hash));
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') return undefined;

  const file = path === '/index.html' ? undefined : visibleFile(folder, path);
  if (file)
    return async () =>
      respondWithFile(request, response, file, path.startsWith('/@hotscope/') ? IMMUTABLE : undefined);
  if (!isPageRequest(request, path)) return undefined;
  return async () => {
    response.setHeader('Cache-Control', 'no-cache');
    respond(
      response,
      'html',
      adaptPage(await readFile(join(folder, 'index.html'), 'utf8'), wayToBase(request, path)),
    );
  };
}

async function readModule(folder: string, hash: string): Promise<string | undefined> {
  const script = await readFile(join(folder, PATHS.modules, `${hash}.js`), 'utf8').catch(() => undefined);
  return script && codeInModuleScript(hash, script);
}
