// Lets Node import .ts files. tsx also inspects every dependency, which costs each test file a second.
import { readFileSync } from 'node:fs';
import { transform } from 'esbuild';

const tsconfigRaw = readFileSync(new URL('../tsconfig.json', import.meta.url), 'utf8');

/** @type {import('node:module').LoadHook} */
export async function load(url, context, nextLoad) {
  if (!url.endsWith('.ts')) return nextLoad(url, context);
  const { code } = await transform(readFileSync(new URL(url), 'utf8'), {
    loader: 'ts',
    target: 'node20',
    tsconfigRaw,
    sourcefile: url,
    sourcemap: 'inline',
  });
  return { format: 'module', source: code, shortCircuit: true };
}
