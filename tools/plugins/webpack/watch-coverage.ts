import { extname, join, relative } from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import { idOfPath } from '../../../runtime/adapters/bundlers/path-id.ts';
import type { BuildReport } from '../../../runtime/adapters/webpack/protocol.ts';
import { ignoreMatcher } from '../ignore-patterns.ts';

/** Rspack's default, and what most configs have. With these, no save has to look at each of the app's files. */
const OF_PACKAGES_ALONE = new Set([
  String(/[\\/](?:\.git|node_modules)[\\/]/),
  String(/node_modules/),
  '**/node_modules',
  '**/node_modules/**',
]);

/** Knows which files the watcher leaves out. */
export class WatchCoverage {
  private readonly ignored: unknown;
  private readonly settingFor: (file: string) => string | undefined;

  constructor(private readonly compiler: Compiler) {
    this.ignored = compiler.watching?.watchOptions.ignored ?? compiler.options.watchOptions.ignored;
    this.settingFor = ignoreMatcher(this.ignored);
  }

  describe(compilation: Compilation): Pick<BuildReport, 'unwatched' | 'ignoresPackages'> {
    const { context, webpack } = this.compiler;
    // Rspack leaves packages out unless it is told otherwise.
    if (this.ignored === undefined) return { ignoresPackages: 'rspackVersion' in webpack };
    if (OF_PACKAGES_ALONE.has(String(this.ignored))) return { ignoresPackages: true };
    const unwatched: BuildReport['unwatched'] = {};
    for (const file of compilation.fileDependencies) {
      const value = file.includes('node_modules') || !extname(file) ? undefined : this.settingFor(file);
      if (value !== undefined)
        unwatched[idOfPath(relative(context, file))] = {
          by: 'setting',
          setting: 'watchOptions.ignored',
          value,
        };
    }
    return {
      unwatched,
      ignoresPackages: this.settingFor(join(context, 'node_modules/any/index.js')) !== undefined,
    };
  }
}
