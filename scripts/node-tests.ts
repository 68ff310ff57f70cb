import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

// Runs the *.test.js files below a folder. Node 20's runner takes no pattern, and would run the helpers too.

const [folder = 'test', ...flags] = process.argv.slice(2);
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => join(folder, name));

const typescript = new URL('register-typescript.js', import.meta.url).href;
const runner = ['--import', typescript, '--test', '--test-reporter=spec', '--test-concurrency=2', ...flags];
process.exitCode = spawnSync(process.execPath, [...runner, ...files], { stdio: 'inherit' }).status ?? 1;
