import { createServer, type RequestListener } from 'node:http';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import compression from 'compression';
import sirv from 'sirv';
import { build as buildWithVite } from 'vite';
import { buildApp } from '../bundler/build/build.ts';
import { createHandler } from '../bundler/build/handler.ts';
import { listenOnLoopback } from '../bundler/http/listen.ts';
import { launchBrowser } from '../tools/browser/launch.ts';
import { printTable, ratio } from './figures.ts';
import { RoutedApp } from './routed-app.ts';

const VISITED_ROUTES = [0, 1, 2];

interface Setup {
  build(root: string, out: string): Promise<unknown>;
  serve(out: string): RequestListener;
}

async function buildWithHotscope(root: string, out: string): Promise<void> {
  const result = await buildApp(root);
  if ('problems' in result) throw new Error(JSON.stringify(result.problems));
  result.output.writeTo(out);
}

/** With the same compression as our handler, and hashed files marked immutable. */
function staticHost(out: string): RequestListener {
  const compress = compression() as unknown as (
    ...args: [...Parameters<RequestListener>, () => void]
  ) => void;
  const files = sirv(out, {
    dev: true,
    setHeaders: (response, path) =>
      response.setHeader('Cache-Control', path.endsWith('.js') ? 'max-age=31536000, immutable' : 'no-cache'),
  });
  return (request, response) => compress(request, response, () => files(request, response));
}

const SETUPS: Record<string, Setup> = {
  'hotscope serve': { build: buildWithHotscope, serve: createHandler },
  'Hotscope, static host': { build: buildWithHotscope, serve: staticHost },
  Vite: {
    build: (root, outDir) => buildWithVite({ root, configFile: false, logLevel: 'error', build: { outDir } }),
    serve: staticHost,
  },
};

/** What happens to the app before each visit of one browser. */
const VISITS: Record<string, (app: RoutedApp) => void> = {
  'First visit': () => {},
  'Second visit': () => {},
  'After a one-line change in a lazy module': (app) => app.writePart('routes/1/2.jsx', 'Part2', 2),
  'After a one-line change in the first bundle': (app) => app.writePart('shell.jsx', 'Shell', 2),
};

/** One name from an index of more than 300. */
const BARREL_IMPORT = "import { debounce } from 'lodash-es'; window.debounce = debounce;";

export async function benchDownloads(): Promise<void> {
  const bySetup: number[][] = [];
  for (const setup of Object.values(SETUPS)) {
    bySetup.push([
      ...(await measure(setup, new RoutedApp(), Object.values(VISITS))),
      ...(await measure(setup, new RoutedApp(BARREL_IMPORT), [() => {}])),
    ]);
  }
  const rows = [...Object.keys(VISITS), "First visit, importing from lodash-es's index"].map(
    (visit, index) => {
      const bytes = bySetup.map((each) => each[index] ?? NaN);
      return [
        visit,
        ...bytes.map((each) => `${(each / 1000).toFixed(1)} kB`),
        ratio(bytes[0], bytes[2]),
        ratio(bytes[1], bytes[2]),
      ];
    },
  );
  printTable('Bytes downloaded', [
    ['Visit', ...Object.keys(SETUPS), 'Served, against Vite', 'Static, against Vite'],
    ...rows,
  ]);
}

/** Counts what the server writes to its sockets, headers included. */
async function measure(
  { build, serve }: Setup,
  app: RoutedApp,
  changes: ((app: RoutedApp) => void)[],
): Promise<number[]> {
  const out = join(app.root, 'dist');
  await build(app.root, out);
  const sockets: Socket[] = [];
  const server = createServer(serve(out)).on('connection', (socket) => sockets.push(socket));
  const written = (): number => sockets.reduce((sum, { bytesWritten }) => sum + bytesWritten, 0);
  const url = await listenOnLoopback(server, 0);
  const browser = await launchBrowser();

  const bytes = [];
  for (const change of changes) {
    change(app);
    await build(app.root, out);
    const before = written();
    const page = await browser.newPage();
    await page.goto(url);
    for (const route of VISITED_ROUTES) await page.evaluate(`visit(${route})`);
    await page.waitForSelector('section section');
    await page.waitForNetworkIdle();
    await page.close();
    bytes.push(written() - before);
  }
  await browser.close();
  server.close();
  app.remove();
  return bytes;
}
