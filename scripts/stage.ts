import { spawn } from 'node:child_process';
import { once } from 'node:events';

export interface StageResult {
  script: string;
  passed: boolean;
  seconds: number;
}

export function describeStage({ script, passed, seconds }: StageResult): string {
  return `${passed ? '✔' : '✖'} ${script} (${seconds.toFixed(1)} s)`;
}

/** Runs a script of package.json. Stages overlap, so its output is printed in one piece when it ends. */
export async function runStage(script: string): Promise<StageResult> {
  console.log(`Running ${script}…`);
  const start = performance.now();
  const child = spawn(`npm run --silent ${script}`, { shell: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => output.push(chunk));
  const [status] = await once(child, 'close');

  const result = { script, passed: status === 0, seconds: (performance.now() - start) / 1000 };
  process.stdout.write(Buffer.concat(output));
  console.log(describeStage(result));
  return result;
}
