import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { freePort } from '../../../common/node/free-port.ts';
import { installPackages } from '../../../scripts/outside-packages.ts';
import { until } from '../until.js';

const START_PATIENCE_MS = 180_000;
const QUIET = {
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  ASTRO_TELEMETRY_DISABLED: '1',
  BROWSER: 'none',
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NG_CLI_ANALYTICS: 'false',
  NO_UPDATE_NOTIFIER: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'loopback-only.cjs'))}`,
};

/** Some frameworks need Node 22, which is installed as a package on Linux, and elsewhere must be the one that runs the tests. */
function node22() {
  if (parseInt(process.versions.node) >= 22) return process.execPath;
  const folder = installPackages(join(import.meta.dirname, 'node.json'));
  const manifest = createRequire(`${folder}/`).resolve(
    `node-${process.platform}-${process.arch}/package.json`,
  );
  return join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.node);
}

/** Runs a dev server in a process of its own, until it serves `path`. `argsFor` is given the port, which is in PORT too. */
export async function startProcess(app, argsFor, { port, path = '/', env } = {}) {
  port ??= await freePort();
  const node = node22();
  const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$|^NODE_TEST_/i.test(name));
  const child = spawn(node, argsFor(port).map(String), {
    cwd: app.root,
    env: {
      ...Object.fromEntries(inherited),
      PATH: dirname(node) + delimiter + process.env.PATH,
      PORT: port,
      ...QUIET,
      ...env,
    },
    detached: true,
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const closed = once(child, 'close');
  const kill = () =>
    child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL');
  process.once('exit', kill);
  const close = async () => {
    process.off('exit', kill);
    kill();
    await closed;
  };

  const url = `http://127.0.0.1:${port}${path}`;
  const answers = async () => {
    if (child.exitCode !== null) return 'it ended';
    const { status } = await fetch(url, { headers: { accept: 'text/html' } });
    // Nuxt answers so while it builds.
    return status !== 503 && status;
  };
  const status = await until(answers, 'the server', START_PATIENCE_MS).catch(() => 'no answer');
  if (status === 200) return { url, close, log: () => log };
  await close();
  throw new Error(`The server did not start (${status}):\n${log}`);
}

// A detached server would outlive a runner that is interrupted.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
