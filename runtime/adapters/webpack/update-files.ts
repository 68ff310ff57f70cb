import { download } from '../../agent/page/download.ts';
import type { Bundle } from './bundle.ts';
import type { Manifest } from './webpack-runtime.ts';

/** Both bundlers start a line with each module's name. */
const MODULE_KEY = /^(?:\/\*\*\*\/ )?("(?:[^"\\\n]|\\.)+"|\d+)(?=:? ?\(|: ?$|$)/gm;
const NEXT_HASH = /^(?:\/\*+\/)?\s*\w+\.h = [^"]*"(\w+)"/m;
const MOST_STEPS = 100;

/** What one or more updates hold, read without applying them. */
export interface UpdateContents {
  /** Webpack's names. */
  modules: string[];
  manifests: Manifest[];
  /** Their scripts, oldest first. */
  code: string;
  /** The build that they lead to, where they say. */
  reaches?: string;
}

/** Reads the updates from one build to another; undefined if the server has none. */
export async function readUpdates(
  bundle: Bundle,
  manifestFrom: (hash: string) => Promise<Manifest | undefined>,
  from: string,
  to: string,
): Promise<UpdateContents | undefined> {
  const all: UpdateContents = { modules: [], manifests: [], code: '', reaches: from };
  while (all.reaches !== undefined && !to.includes(all.reaches) && all.manifests.length < MOST_STEPS) {
    const manifest = await manifestFrom(all.reaches);
    if (!manifest) return undefined;
    const { modules, code, reaches } = await readUpdate(bundle, manifest, all.reaches);
    all.modules.push(...modules);
    all.manifests.push(manifest);
    all.code += code;
    all.reaches = reaches;
  }
  return all;
}

/** It also reads the parts for chunks that the page has not loaded, which the runtime leaves out. */
export async function readUpdate(bundle: Bundle, manifest: Manifest, from: string): Promise<UpdateContents> {
  const files = asOfBuild(bundle, from, () =>
    manifest.c.flatMap((chunk) => bundle.require.hu?.(chunk) ?? []),
  );
  const texts = await Promise.all(
    files.map(async (file) => (await download(bundle.urlOf(file), 'no-store')).text),
  );
  return {
    modules: texts.flatMap(modulesIn),
    manifests: [manifest],
    code: texts.join(''),
    reaches: texts.map((text) => NEXT_HASH.exec(text)?.[1]).find(Boolean),
  };
}

/** The runtime names the files of an update after the build that it believes the page to run. */
export function asOfBuild<Result>({ require }: Bundle, hash: string, work: () => Result): Result {
  const { h } = require;
  require.h = () => hash;
  try {
    return work();
  } finally {
    require.h = h;
  }
}

export function modulesIn(update: string): string[] {
  return [...update.matchAll(MODULE_KEY)].map(([, key = '']) => String(JSON.parse(key)));
}
