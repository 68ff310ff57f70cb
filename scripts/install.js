// Installs the dependencies unless they match the lock file. Plain JavaScript, since nothing else can run yet.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const stampFile = new URL('node_modules/.installed-lock-hash', root);
const lockHash = createHash('sha256')
  .update(readFileSync(new URL('package-lock.json', root)))
  .digest('hex');

if (!existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== lockHash) {
  console.log('Installing dependencies…');
  const start = performance.now();
  const progress = process.stdout.isTTY ? '' : ' --no-progress';
  // No dependency needs its install script, and ours would only build twice.
  execSync(`npm ci --include=dev --ignore-scripts --no-audit --no-fund${progress}`, {
    cwd: root,
    stdio: 'inherit',
  });
  writeFileSync(stampFile, lockHash);
  console.log(`✔ install (${((performance.now() - start) / 1000).toFixed(1)} s)`);
}
