import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { PACKAGE_ROOT } from '../common/node/package-root.ts';

// Zips the built extension for the Chrome Web Store, into the folder given or else the current one.

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(join(PACKAGE_ROOT, folder)).filter((name) => pattern.test(name));
  return names.sort().map((name) => `${folder}/${name}`);
}

const paths = [
  'manifest.json',
  'LICENSE',
  ...filesIn('extension', /\.html$/),
  ...filesIn('extension/icons', /\.png$/),
  ...filesIn('panel/styles', /\.css$/),
  ...filesIn('dist', /^agent\.js/),
  ...filesIn('dist/extension', /\.js/),
];
const read = (path: string): Buffer => readFileSync(join(PACKAGE_ROOT, path));
const zip = join(
  process.argv[2] ?? '.',
  `hotscope-${JSON.parse(read('manifest.json').toString()).version}.zip`,
);
writeFileSync(zip, zipSync(Object.fromEntries(paths.map((path) => [path, read(path)])), { level: 9 }));
console.log(`Wrote ${zip}`);
