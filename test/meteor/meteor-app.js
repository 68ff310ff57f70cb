import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { PACKAGE_ROOT } from '../../common/node/package-root.ts';
import { TempApp } from '../support/temp-app.js';

const METEOR = process.env.METEOR ?? 'meteor';
const FIRST_PORT = Number(process.env.METEOR_PORT ?? 4100);
/** A first start may download and compile every package. */
const START_PATIENCE_MS = 20 * 60_000;
const POLL_MS = 100;

const env = { ...process.env, DO_NOT_TRACK: '1', METEOR_NO_RELEASE_CHECK: '1' };

/** A copy of examples/meteor with some more files, run by a real Meteor. */
export class MeteorApp {
  /** One app for a test file. `files` is given a function that reads the example's files. */
  static use({ files, flags = [], prefix = '' }) {
    const app = new this(flags, prefix);
    const cleanups = [];
    before(async () => {
      await app.create({ after: (cleanup) => cleanups.push(cleanup) }, files);
      await app.start();
    });
    const remove = () => app.stop().then(() => cleanups.forEach((cleanup) => cleanup()));
    after(remove);
    // Meteor has a process group of its own, which an interrupt does not reach.
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.once(signal, () => remove().then(() => process.exit(1)));
    return app;
  }

  constructor(flags, prefix) {
    this.flags = flags;
    this.prefix = prefix;
    // Without Meteor this throws before any test is declared, so its message is the only one.
    this.release = findRelease();
  }

  get url() {
    return `http://127.0.0.1:${this.port}${this.prefix}/`;
  }

  async create(owner, files) {
    this.folder = new TempApp(owner);
    const { folder } = this;
    // Meteor would take these for the app's own.
    for (const path of ['index.html', 'node_modules', '../node_modules'])
      rmSync(folder.path(path), { recursive: true });
    const isCopied = (path) => !/[/\\](node_modules|local|versions)$/.test(path);
    cpSync(join(PACKAGE_ROOT, 'examples/meteor'), folder.root, { recursive: true, filter: isCopied });
    folder.write({ '.meteor/release': `${this.release}\n`, ...files((name) => folder.read(name)) });

    const npm = spawnSync(METEOR, ['npm', 'install', '--prefer-offline'], {
      cwd: folder.root,
      env,
      encoding: 'utf8',
    });
    if (npm.status !== 0) throw new Error(`"${METEOR} npm install" failed:\n${npm.stdout}${npm.stderr}`);
    // As much of the installed package as an app needs for hotscope/hot.
    for (const name of ['package.json', 'hot', 'dist/hot.js'])
      cpSync(join(PACKAGE_ROOT, name), folder.path(`node_modules/hotscope/${name}`), { recursive: true });
    this.port = await findFreePort();
  }

  async start() {
    const flags = ['--port', `127.0.0.1:${this.port}`, '--exclude-archs', 'web.browser.legacy'];
    this.process = spawn(METEOR, ['run', ...flags, ...this.flags], {
      cwd: this.folder.root,
      env: { ...env, ROOT_URL: this.url.replace(/\/$/, '') },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    this.log = '';
    for (const stream of [this.process.stdout, this.process.stderr])
      stream.on('data', (text) => (this.log += text));
    await this.logs(/App running at/);
  }

  /** Waits until Meteor has printed `pattern`, after the first `from` characters. */
  async logs(pattern, from = 0) {
    const deadline = Date.now() + START_PATIENCE_MS;
    while (!pattern.test(this.log.slice(from))) {
      const failed = this.process.exitCode !== null || /has errors|is crashing/.test(this.log.slice(from));
      if (failed || Date.now() > deadline) throw new Error(`Meteor did not print ${pattern}:\n${this.log}`);
      await sleep(POLL_MS);
    }
  }

  async stop() {
    if (!this.process || this.process.exitCode !== null || this.process.signalCode !== null) return;
    const closed = once(this.process, 'close');
    process.kill(-this.process.pid);
    await closed;
  }
}

/** The release of the installed Meteor, so that it runs the app itself and downloads no other. */
function findRelease() {
  const { error, stdout } = spawnSync(METEOR, ['--version'], { cwd: tmpdir(), env, encoding: 'utf8' });
  if (error) {
    throw new Error(
      `These tests need Meteor, and "${METEOR}" could not be run (${error.code}). Install it with "npx meteor", ` +
        'or name its command in the environment variable METEOR.',
    );
  }
  const version = /^Meteor (\S+)/m.exec(stdout)?.[1];
  // A checkout has no version.
  return version ? `METEOR@${version}` : 'none';
}

async function findFreePort() {
  for (let port = FIRST_PORT; ; port += 5) {
    const server = createServer().listen(port, '127.0.0.1');
    const isFree = await once(server, 'listening').then(
      () => true,
      (error) => {
        if (error.code !== 'EADDRINUSE') throw error;
      },
    );
    if (isFree) return new Promise((resolve) => server.close(() => resolve(port)));
  }
}
