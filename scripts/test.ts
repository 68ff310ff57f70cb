import { spawnSync } from 'node:child_process';
import { UserError } from '../common/node/user-error.ts';
import { ensureBrowser } from './ensure-browser.ts';

const CHECKS = ['lint', 'typecheck', 'test:browser', 'test:node', 'test:e2e'];

await ensureBrowser().catch((error) => {
  console.error(error instanceof UserError ? error.message : error);
  process.exit(1);
});

// All of them run, so that one failure does not hide another.
const failed = CHECKS.filter(
  (check) => spawnSync(`npm run ${check}`, { shell: true, stdio: 'inherit' }).status !== 0,
);
console.log(failed.length === 0 ? '\nAll checks passed.' : `\nFailed: ${failed.join(', ')}`);
process.exitCode = failed.length === 0 ? 0 : 1;
