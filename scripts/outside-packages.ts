import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { contentHash } from '../common/node/hash.ts';

/** Where the packages that a suite lists in a JSON file are installed: outside the checkout, since they are large. */
export function packagesFolder(listFile: string): string {
  return join(tmpdir(), `hotscope-packages-${contentHash(readFileSync(listFile))}`);
}

/** Returns their folder. */
export function installPackages(listFile: string): string {
  const folder = packagesFolder(listFile);
  const stamp = join(folder, 'installed');
  if (existsSync(stamp)) return folder;
  console.log(`Installing the packages of ${listFile} into ${folder}…`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), readFileSync(listFile));
  execSync('npm install --ignore-scripts --no-audit --no-fund --no-progress --legacy-peer-deps', {
    cwd: folder,
    stdio: 'inherit',
  });
  writeFileSync(stamp, '');
  return folder;
}
