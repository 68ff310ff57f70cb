import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import type { ViteDevServer } from 'vite';
import { npmPackageOf } from '../../../common/npm-package.ts';
import { idOfPath } from '../../../runtime/adapters/bundlers/path-id.ts';
import type { Unwatched } from '../../../runtime/model/records/unwatched.ts';
import { ignoreMatcher } from '../ignore-patterns.ts';

/** Knows which files Vite's watcher leaves out, and why. */
export class WatchCoverage {
  private readonly known = new Map<string, Unwatched | undefined>();
  private readonly listings = new Map<string, Map<string, string[]>>();
  private readonly settingFor: (file: string) => string | undefined;

  constructor(private readonly server: Pick<ViteDevServer, 'config' | 'watcher'>) {
    this.settingFor = ignoreMatcher(server.config.server.watch?.ignored);
  }

  /** `isBundled` says whether Vite has bundled it with the dependencies. */
  whyUnwatched(file: string, isBundled: boolean): Unwatched | undefined {
    if (isBundled) {
      const name = npmPackageOf(this.idOf(file));
      return name === null ? { by: 'prebundled' } : { by: 'package', name };
    }
    if (!this.known.has(file)) this.known.set(file, this.examine(file));
    return this.known.get(file);
  }

  /** A file came or went, and may have changed its spelling by that. */
  forget(): void {
    this.known.clear();
    this.listings.clear();
  }

  idOf(file: string): string {
    return idOfPath(relative(this.server.config.root, file));
  }

  private examine(file: string): Unwatched | undefined {
    if (this.server.config.server.watch === null)
      return { by: 'setting', setting: 'server.watch', value: 'null' };
    const name = npmPackageOf(this.idOf(file));
    if (name !== null) return this.isIgnored(file) === false ? undefined : { by: 'package', name };
    const value = this.settingFor(file);
    const isIgnored = this.isIgnored(file) || this.isIgnored(dirname(file));
    if (value !== undefined && isIgnored !== false)
      return { by: 'setting', setting: 'server.watch.ignored', value };
    if (isIgnored) return { by: 'default', folder: this.ignoredFolderOf(file) };
    const onDisk = this.spellingOf(file);
    return onDisk === file ? undefined : { by: 'letter-case', onDisk: this.idOf(onDisk) };
  }

  /** The watcher's own answer, which is private; undefined if this release has none. */
  private isIgnored(path: string): boolean | undefined {
    return (this.server.watcher as { _isIgnored?(path: string): boolean })._isIgnored?.(path);
  }

  private ignoredFolderOf(file: string): string {
    let folder = dirname(file);
    while (dirname(folder) !== folder && this.isIgnored(dirname(folder))) folder = dirname(folder);
    return `${basename(folder)}/`;
  }

  /** Below the root, since Vite spells the root alike for the watcher and for modules. */
  private spellingOf(path: string): string {
    const folder = dirname(path);
    if (!path.startsWith(`${this.server.config.root}/`)) return path;
    const name = basename(path);
    const spellings = this.listingOf(folder).get(name.toLowerCase()) ?? [name];
    // Two spellings are two files, unless one is a link to the other.
    const real = spellings.length > 1 ? basename(realpathSync.native(path)) : spellings[0];
    return `${this.spellingOf(folder)}/${spellings.includes(real ?? '') ? real : name}`;
  }

  private listingOf(folder: string): Map<string, string[]> {
    if (!this.listings.has(folder)) {
      const listing = new Map<string, string[]>();
      for (const name of namesIn(folder))
        listing.set(name.toLowerCase(), [...(listing.get(name.toLowerCase()) ?? []), name]);
      this.listings.set(folder, listing);
    }
    return this.listings.get(folder) as Map<string, string[]>;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
