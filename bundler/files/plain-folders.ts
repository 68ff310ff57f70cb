import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { EXTENSIONS } from '../../runtime/modules/loader/resolve.ts';

/**
 * The app's folders in which a relative import can only mean the file that it names. One listing then answers
 * for all of a folder's files, where the resolver would ask the disk about each.
 */
export class PlainFolders {
  /** For each name in a folder: whether it is an ordinary file. */
  private readonly listings = new Map<string, Map<string, boolean>>();
  private readonly manifests = new Set<string>();
  /** Whether some setting of the app's can put one file in another's place. */
  redirects = false;

  /** The file that an import of `path` means; undefined if the resolver has to say. */
  find(path: string): string | undefined {
    const listing = this.redirects ? undefined : this.listings.get(dirname(path));
    if (!listing) return undefined;
    const name = basename(path);
    // TypeScript has `./x.js` name `x.ts`, which the resolver knows.
    const extensions = /\.[cm]?jsx?$/.test(name) ? [''] : ['', ...EXTENSIONS];
    const extension = extensions.find((each) => listing.has(name + each));
    return extension !== undefined && listing.get(name + extension) ? path + extension : undefined;
  }

  /** A file of the app's has this package.json, whose `browser` field could put any file in another's place. */
  noteManifest(manifest: string): void {
    if (this.manifests.has(manifest)) return;
    this.manifests.add(manifest);
    try {
      this.redirects ||= readFileSync(manifest, 'latin1').replaceAll('\0', '').includes('"browser"');
    } catch {
      this.redirects = true;
    }
  }

  /** The resolver has taken `path` to `file`. In the same folder, no link and no other spelling lies on the way. */
  noteResolved(path: string, file: string): void {
    const folder = dirname(path);
    if (this.redirects || folder !== dirname(file) || this.listings.has(folder)) return;
    this.listings.set(folder, list(folder));
  }

  forget(): void {
    this.listings.clear();
  }
}

function list(folder: string): Map<string, boolean> {
  try {
    return new Map(readdirSync(folder, { withFileTypes: true }).map((entry) => [entry.name, entry.isFile()]));
  } catch {
    return new Map();
  }
}
