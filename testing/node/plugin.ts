import { readFileSync } from 'node:fs';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { inCompiler } from '../../bundler/compiler/compiler-pool.ts';
import { whyRefused } from '../../bundler/dev/guard.ts';
import { refuse, respond, respondWithFile } from '../../bundler/http/respond.ts';
import { builtFile } from '../../common/node/package-root.ts';
import { type Calls, CONTROL_PATH, TESTING_PATH } from '../protocol.ts';
import { AppPool } from './app-pool.ts';

export interface HotscopePluginOptions {
  /** The folder that module ids start from. By default, the one that the runner was started in. */
  root?: string;
}

/** The little that we need of web-test-runner's types, so that its version is the user's choice. */
interface RunnerContext {
  req: IncomingMessage;
  res: ServerResponse;
  respond?: boolean;
  path: string;
  body: unknown;
}

interface RunnerPlugin {
  name: string;
  serverStart(start: { app: { middleware: unknown[] }; server?: Server }): void;
  serverStop(): Promise<void>;
  resolveImport(request: { source: string }): string | undefined;
  transform(context: RunnerContext): Promise<string | undefined>;
}

const HELPERS_PATH = `${TESTING_PATH}helpers.js`;
const AGENT_PATH = `${TESTING_PATH}agent.js`;
const CALLS: (keyof Calls)[] = ['open', 'read', 'replace', 'close'];

/** Lets tests load an app under Hotscope's runtime: add it to `plugins` in web-test-runner's config. */
export function hotscopePlugin({ root = '.' }: HotscopePluginOptions = {}): { name: string } {
  return createPlugin(new AppPool(root));
}

function createPlugin(pool: AppPool): RunnerPlugin {
  return {
    name: 'hotscope',
    serverStart({ app, server }) {
      // First in line: the runner's other plugins must not transform what is compiled already.
      app.middleware.unshift((context: RunnerContext, next: () => Promise<void>) => {
        if (!context.req.url?.startsWith(TESTING_PATH)) return next();
        context.respond = false;
        return handle(pool, context.req, context.res);
      });
      server?.on('upgrade', (request, stream, head) =>
        pool.endpointFor(request.url ?? '')?.handleUpgrade(request, stream, head),
      );
    },
    serverStop: () => pool.closeAll(),
    resolveImport: ({ source }) => (source === 'hotscope/testing' ? HELPERS_PATH : undefined),
    transform: allowModuleHot,
  };
}

/** An ordinary test imports a file without our runtime, and the browser's own modules have no `module`. */
async function allowModuleHot({ path, body: source }: RunnerContext): Promise<string | undefined> {
  const [isScript, typed] = /\.m?(?:jsx?|(tsx?))$/i.exec(path) ?? [];
  if (!isScript || typeof source !== 'string' || !/\bmodule\??\.hot\b/.test(source)) return undefined;
  const lang = (typed?.toLowerCase() ?? 'jsx') as 'jsx' | 'ts' | 'tsx';
  // The runner has its own words for a file that does not parse.
  return inCompiler('withoutHot', { source, lang }).catch(() => undefined);
}

async function handle(pool: AppPool, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const refusal = whyRefused(request) ?? whyNotLocal(request);
  if (refusal) return refuse(response, 403, refusal);

  const { url = '' } = request;
  if (url === HELPERS_PATH) return respond(response, 'script', readFileSync(builtFile('testing.js'), 'utf8'));
  if (url === AGENT_PATH) return respondWithFile(request, response, builtFile('agent.js'));
  if (url === CONTROL_PATH) return control(pool, request, response);

  const endpoint = pool.endpointFor(url);
  if (!endpoint) return refuse(response, 404, 'There is no such app.');
  if (url !== endpoint.base) return endpoint.handleRequest(request, response);
  const page = endpoint.routes.renderPage();
  respond(
    response,
    'html',
    page.replace(/^(\s*<!doctype[^>]*>)?/i, `$&<script src="${AGENT_PATH}"></script>`),
  );
}

/** The runner may listen on every interface, and these routes can read any app on this computer. */
function whyNotLocal({ socket }: IncomingMessage): string | undefined {
  const isLocal = /^(::1$|(::ffff:)?127\.)/.test(socket.remoteAddress ?? '');
  return isLocal ? undefined : 'hotscope/testing answers only to browsers on this computer.';
}

async function control(pool: AppPool, request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    const { name, argument } = (await json(request)) as { name: keyof Calls; argument: never };
    if (!CALLS.includes(name)) throw new Error(`There is no call "${name}".`);
    respond(response, 'json', JSON.stringify(await pool[name](argument)));
  } catch (error) {
    refuse(response, 400, (error as Error).message);
  }
}
