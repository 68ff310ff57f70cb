import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { builtFile } from '../../common/node/package-root.ts';
import { until } from './until.js';

function spawnCli(args, { cli = builtFile('node/cli.js'), env, cwd } = {}) {
  const child = spawn(process.execPath, [cli, ...args], { cwd, env: { ...process.env, ...env } });
  const run = { child, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (run[stream] += text));
  return run;
}

/** Runs the built command line to its end. */
export async function runCli(args, options) {
  const run = spawnCli(args, options);
  const [status] = await once(run.child, 'close');
  return { status, stdout: run.stdout, stderr: run.stderr };
}

/** Starts a command that serves, on a free port. Its `stdout` and `stderr` go on growing until the test ends. */
export async function startCli(t, args, options) {
  const run = spawnCli([...args, '--port', '0'], options);
  t.after(() => run.child.kill());
  run.url = await until(
    () => /http:\S+/.exec(run.stdout)?.[0] ?? Promise.reject(new Error(run.stderr)),
    'an address',
  );
  return run;
}
