import { npmPackageOf } from '../../common/npm-package.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import type { Coverage } from './report.ts';

/** Gathers which of an app's modules the audit has seen, over any number of pages. */
export class CoverageTally {
  private readonly known = new Set<string>();
  private readonly loaded = new Set<string>();
  private readonly hot = new Set<string>();
  private readonly rerun = new Set<string>();

  /** Notes what a page has loaded, and what it is known to be able to. */
  notePage({ info, modules, dynamic }: RuntimeState, hot: string[]): void {
    const rowsAreChunks = info.rule === 'webpack';
    for (const { id, origin, runs, partOf } of modules.values()) {
      if (origin !== 'app' || modules.has(partOf ?? '')) continue;
      this.known.add(id);
      if (runs > 0) this.loaded.add(id);
    }
    for (const { id, state } of dynamic.values()) {
      // A row may stand for a whole chunk, and one that has arrived shows as the modules in it.
      const isAbsent = state === 'not-fetched' || state === 'failed' || !rowsAreChunks;
      if (!modules.has(id) && isAbsent && npmPackageOf(id) === null) this.known.add(id);
    }
    for (const id of hot) this.hot.add(id);
  }

  noteRerun(id: string): void {
    this.rerun.add(id);
  }

  add(other: CoverageTally): this {
    for (const part of ['known', 'loaded', 'hot', 'rerun'] as const)
      for (const id of other[part]) this[part].add(id);
    return this;
  }

  get hotModules(): number {
    return this.hot.size;
  }

  get coverage(): Coverage {
    const { known, loaded, rerun } = this;
    return {
      known: known.size,
      loaded: loaded.size,
      rerun: rerun.size,
      notLoaded: [...known].filter((id) => !loaded.has(id)).sort(),
    };
  }
}
