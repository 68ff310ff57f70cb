import { cpus } from 'node:os';
import { ensureBrowser } from '../scripts/ensure-browser.ts';
import { benchBundlersCost } from './bundlers-cost.ts';
import { benchDevServers } from './dev-servers.ts';
import { benchDownloads } from './downloads.ts';
import { benchMemory } from './memory.ts';
import { benchPanel } from './panel.ts';
import { benchRecordingCost } from './recording-cost.ts';

// `npm run bench`, or `npm run bench -- panel memory` for some parts. docs/performance.md has the method.

const PARTS = new Map([
  ['servers', benchDevServers],
  ['recording', benchRecordingCost],
  ['bundlers', benchBundlersCost],
  ['panel', benchPanel],
  ['memory', benchMemory],
  ['downloads', benchDownloads],
]);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];
if (names.some((name) => !PARTS.has(name))) {
  console.error(`The parts are: ${[...PARTS.keys()].join(', ')}.`);
  process.exit(2);
}

await ensureBrowser();
console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}`);
for (const name of names) await PARTS.get(name)?.();
