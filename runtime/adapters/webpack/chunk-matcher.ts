import type { RawId, WebpackRequire } from './webpack-runtime.ts';

/** The test that the loader of scripts makes before it starts a request. */
const CONDITION = /if ?\((.*)\) \{.*\n.*setup Promise in chunk cache/;
const ONE_CHUNK = /^(".*"|\d+) ([!=])==? chunkId$/;
const SEVERAL_CHUNKS = /^(!?)\/(.*)\/\.test\(chunkId\)$/;

/**
 * False for a chunk that has no script, such as one of federated modules or of styles alone. `require.u` builds a name for
 * those too, and only the code of the loader says which they are.
 */
export function mayHaveScript({ f: loaders }: WebpackRequire, chunk: RawId): boolean {
  const loader = String(loaders?.j ?? '');
  // Where no chunk has a script, the loader only marks each as loaded.
  if (/nstalledChunks\[chunkId\] = 0/.test(loader) && !loader.includes('promises.push')) return false;
  const [, condition = ''] = CONDITION.exec(loader) ?? [];
  const [, literal, operator] = ONE_CHUNK.exec(condition) ?? [];
  if (literal !== undefined) return (String(JSON.parse(literal)) === String(chunk)) === (operator === '=');
  const [, not, pattern] = SEVERAL_CHUNKS.exec(condition) ?? [];
  if (pattern !== undefined) return new RegExp(pattern).test(String(chunk)) !== (not === '!');
  return condition !== 'false';
}
