import type { Unwatched } from '../../model/records/unwatched.ts';
import type { PluginHandle } from '../bundlers/plugin-handle.ts';
import type { Manifest, RawId, WebpackRequire } from './webpack-runtime.ts';

// What the plugin in webpack or Rspack tells the adapter in the page.
// The two ship apart, so what the first release lacked is optional.

export interface WebpackHandle extends PluginHandle {
  require: WebpackRequire;
  /** The name of the build report, below the public path. */
  report: string;
  /** The config's `devtool`, and what follows `webpack://` in a source's address. Only the first release's extension reads these. */
  devtool: string;
  namespace: string;
  /** From an entry's script to the output's folder, such as `../`, for a runtime that has no public path. */
  pathToRoot?: string;
  /** The global through which its updates arrive. */
  updateGlobal?: string;
}

/** What a page cannot learn from its runtime. It is an asset, so the dev server guards it as it does the bundle. */
export interface BuildReport {
  /** The latest builds of this server, oldest first, each with the ids of the files that were saved for it. */
  builds: Build[];
  /** The last compilation, which is no build if its output was the same as before. */
  latest?: Build;
  chunks: ReportedChunk[];
  /** The app's files that the watcher leaves out, by id. */
  unwatched?: Record<string, Unwatched>;
  ignoresPackages?: boolean;
}

export interface Build {
  hash: string;
  changed: string[];
  /** In milliseconds since the epoch. */
  savedAt?: number;
  compiledAt?: number;
  /** The saved files that are in a worker's bundle, each with that worker's script. */
  inWorkers?: { file: string; script: string }[];
  /** The stylesheets whose names this build has changed. */
  renamedStyles?: { from: string; to: string }[];
}

/** The plugin adds the build that an update leads to. */
export interface ReportedManifest extends Manifest {
  hotscope?: Build;
}

export interface ReportedChunk {
  id: RawId;
  file: string;
  hash: string;
  /** Zero for an initial chunk. */
  size: number;
  initial: boolean;
  /** The modules in it that an `import()` names. */
  imported: string[];
}
