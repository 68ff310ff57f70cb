import { UserError } from '../common/node/user-error.ts';
import { ensureBrowser } from './ensure-browser.ts';
import { describeStage, runStage, type StageResult } from './stage.ts';

await ensureBrowser().catch((error) => {
  console.error(error instanceof UserError ? error.message : error);
  process.exit(1);
});

const results: StageResult[] = [];

/** All of them run, so that one failure does not hide another. */
async function runInTurn(...scripts: string[]): Promise<void> {
  for (const script of scripts) results.push(await runStage(script));
}

// The end-to-end tests often wait for a server or a page, and the other stages use that time.
const sourceChecked = runInTurn('lint', 'typecheck');
const build = await runStage('build');
results.push(build);
if (build.passed) {
  const lowerLevelsTested = sourceChecked.then(() => runInTurn('test:browser', 'test:node'));
  await Promise.all([runInTurn('test:e2e'), lowerLevelsTested]);
}
await sourceChecked;

const failed = results.filter(({ passed }) => !passed).map(({ script }) => script);
console.log(`\n${results.map(describeStage).join('\n')}`);
console.log(
  failed.length === 0
    ? `All checks passed in ${process.uptime().toFixed(0)} s.`
    : `Failed: ${failed.join(', ')}`,
);
process.exitCode = failed.length === 0 ? 0 : 1;
