import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { promisify } from 'node:util';
import { unzipSync } from 'fflate';
import { publint } from 'publint';
import { launchBrowser } from '../../tools/browser/launch.ts';
import { PACKAGE_ROOT } from '../../common/node/package-root.ts';
import { startCli } from '../support/cli.js';
import { DevToolsPanel, openTab } from '../support/devtools-panel.js';
import { INDEX_HTML } from '../support/temp-app.js';

const run = (command, args, cwd = PACKAGE_ROOT) =>
  promisify(execFile)(command, args, { cwd }).catch((error) => assert.fail(error.stdout + error.stderr));

/** On Windows `npm` is a batch file, which only a shell can start. `npm run` names its script. */
const NPM = process.env.npm_execpath ?? assert.fail('Run this with npm run test:package.');

const CONSUMER = `
  import 'hotscope/client';
  import { acceptCaller, disposeWithCaller } from 'hotscope/hot';
  import { HotscopePlugin as ForRspack } from 'hotscope/rspack';
  import { createHandler } from 'hotscope/serve';
  import { hotscopePlugin, type loadApp } from 'hotscope/testing';
  import hotscope from 'hotscope/vite';
  import { HotscopePlugin } from 'hotscope/webpack';

  console.log([acceptCaller, disposeWithCaller, ForRspack, createHandler, hotscopePlugin, hotscope, HotscopePlugin].every(Boolean));

  export async function typesOnly(load: typeof loadApp): Promise<'hot' | 'reload'> {
    module.hot?.dispose((data) => (data.count = 1));
    // @ts-expect-error It takes no arguments.
    module.hot?.accept('./dependency.js');
    return (await (await load('/main.js')).predict('/main.js')).outcome;
  }`;

const ASSET_CONSUMER = `
  import classNames from './card.module.css';
  import sheet from './card.css' with { type: 'css' };
  import picture from './card.svg';
  import text from './card.md?raw';

  export const texts: string[] = [classNames.card, sheet.cssRules[0].cssText, picture, text];
  // @ts-expect-error An address is a string.
  export const width: number = picture;`;

describe('the release', () => {
  const project = mkdtempSync(join(tmpdir(), 'hotscope-release-'));
  const installed = join(project, 'node_modules/hotscope');
  const write = (path, content) => (
    mkdirSync(dirname(join(project, path)), { recursive: true }),
    writeFileSync(join(project, path), content)
  );
  after(() => rmSync(project, { recursive: true, force: true }));

  // An install without the registry: the tarball's files, beside links to its declared dependencies and no others.
  before(async () => {
    await run(process.execPath, [NPM, 'run', 'build:types']);
    // From a copy with no scripts: npm 10 runs `prepare` whatever it is told, and other tests are using the build.
    const copy = join(project, 'copy');
    cpSync(PACKAGE_ROOT, copy, {
      recursive: true,
      filter: (path) => !/[/\\](node_modules|\.git)$/.test(path),
    });
    write(
      'copy/package.json',
      JSON.stringify({ ...JSON.parse(readFileSync(join(copy, 'package.json'))), scripts: {} }),
    );
    await run(process.execPath, [NPM, 'pack', '--pack-destination', project], copy);
    mkdirSync(installed, { recursive: true });
    await run(
      'tar',
      [
        'xzf',
        readdirSync(project).find((name) => name.endsWith('.tgz')),
        '-C',
        installed,
        '--strip-components=1',
      ],
      project,
    );
    for (const name of [
      ...Object.keys(JSON.parse(readFileSync(join(installed, 'package.json'))).dependencies),
      '@types/node',
    ]) {
      mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true });
      symlinkSync(join(PACKAGE_ROOT, 'node_modules', name), join(project, 'node_modules', name), 'junction');
    }
    write('index.html', INDEX_HTML);
    write('main.js', 'import { acceptCaller } from "hotscope/hot"; acceptCaller();');
  });

  it('is clean by publint', async () => {
    assert.deepEqual((await publint({ pkgDir: installed, pack: false })).messages, []);
  });

  it('has entries that resolve, with their types', async () => {
    write('consumer.mts', CONSUMER);
    write('assets.mts', ASSET_CONSUMER);
    await run(
      process.execPath,
      [
        join(PACKAGE_ROOT, 'node_modules/typescript/bin/tsc'),
        '--strict',
        '--module',
        'nodenext',
        '--types',
        'node',
        'consumer.mts',
        'assets.mts',
      ],
      project,
    );
    assert.equal((await run(process.execPath, ['consumer.mjs'], project)).stdout.trim(), 'true');
  });

  it('runs its command line, and loads unpacked from the installed folder and from the zip', async (t) => {
    await run(process.execPath, ['--import', 'tsx', 'scripts/package.ts', project]);
    const zip = readFileSync(
      join(
        project,
        readdirSync(project).find((name) => name.endsWith('.zip')),
      ),
    );
    for (const [path, content] of Object.entries(unzipSync(zip))) write(`unzipped/${path}`, content);

    const { url } = await startCli(t, ['dev'], { cli: join(installed, 'dist/node/cli.js'), cwd: project });
    for (const folder of [installed, join(project, 'unzipped')]) {
      const browser = await launchBrowser({ enableExtensions: true, defaultViewport: null });
      try {
        await browser.installExtension(folder);
        const panel = await DevToolsPanel.open(await openTab({ after() {} }, browser, url));
        await panel.sees(/\/main\.js entry accept hot/);
        assert.equal(await panel.frame.$eval('.line', (line) => line.offsetHeight), 21);
      } finally {
        await browser.close();
      }
    }
  });
});
