import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ResolverFactory } from 'oxc-resolver';
import { packagesFolder } from '../../../scripts/outside-packages.ts';
import { until } from '../../support/until.js';

// The frameworks of packages.json, which `pretest:troubles` installs outside the checkout.

export const PACKAGES = packagesFolder(join(import.meta.dirname, '../packages.json'));

const resolver = new ResolverFactory({ conditionNames: ['node', 'import'] });
const START_PATIENCE_MS = 120_000;
const QUIET = {
  NEXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'loopback-only.cjs'))}`,
};

export function importPackage(specifier) {
  return import(pathToFileURL(resolver.sync(PACKAGES, specifier).path).href);
}

/** Lets an app import these. */
export function linkPackages(app, names) {
  for (const name of names) {
    mkdirSync(dirname(app.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(PACKAGES, 'node_modules', name), app.path(`node_modules/${name}`), 'junction');
  }
}

/** Some frameworks need Node 22, which is installed as a package on Linux, and elsewhere must be the one that runs the tests. */
function node22() {
  if (parseInt(process.versions.node) >= 22) return process.execPath;
  const manifest = createRequire(`${PACKAGES}/`).resolve(
    `node-${process.platform}-${process.arch}/package.json`,
  );
  return join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.node);
}

/** Runs a dev server in a process of its own. `argsFor` is given a free port. */
export async function startProcess(app, argsFor) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));

  const child = spawn(node22(), argsFor(port), {
    cwd: app.root,
    env: { ...process.env, ...QUIET },
    detached: true,
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const closed = once(child, 'close');
  const close = async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    await closed;
  };
  const url = `http://127.0.0.1:${port}/`;
  const answers = async () => child.exitCode !== null || (await fetch(url)).status;
  const status = await until(answers, 'the server', START_PATIENCE_MS).catch(() => 'no answer');
  if (status === 200) return { url, close };
  await close();
  throw new Error(`The server did not start (${status}):\n${log}`);
}
