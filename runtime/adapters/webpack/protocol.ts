import type { PluginHandle } from '../bundlers/plugin-handle.ts';
import type { RawId, WebpackRequire } from './webpack-runtime.ts';

// What the plugin in webpack or Rspack tells the adapter in the page.

export interface WebpackHandle extends PluginHandle {
  require: WebpackRequire;
  /** The name of the build report, below the public path. */
  report: string;
  /** The config's `devtool`; empty for none. */
  devtool: string;
  /** What follows `webpack://` in the address of a source. */
  namespace: string;
}

/** What a page cannot learn from its runtime. It is an asset, so the dev server guards it as it does the bundle. */
export interface BuildReport {
  /** The latest builds of this server, oldest first, each with the ids of the files that were saved for it. */
  builds: { hash: string; changed: string[] }[];
  chunks: ReportedChunk[];
}

export interface ReportedChunk {
  id: RawId;
  file: string;
  hash: string;
  size: number;
  initial: boolean;
  /** The modules in it that an `import()` names. */
  imported: string[];
}
