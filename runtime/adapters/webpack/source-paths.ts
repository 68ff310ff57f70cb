import { idOfPath } from '../bundlers/path-id.ts';
import type { ModuleIds } from './module-ids.ts';

const RUNTIME_SOURCE = /\/((?:webpack|rspack)\/(?:bootstrap|(?:before-|after-)?startup|runtime\/.*))$/;

/**
 * A source map names a file as `output.devtoolModuleFilenameTemplate` says: by `webpack://app/./src/a.js`, or by its
 * path on disk. Each form is some root followed by the file's id, and the files of the page's modules show which.
 */
export class SourcePaths {
  private root?: string;

  constructor(private readonly ids: ModuleIds) {}

  /** Takes the root that most of these addresses have. */
  learn(addresses: string[]): void {
    const votes = new Map<string, number>();
    for (const address of addresses) {
      const path = pathOf(address);
      const file = path.includes('/node_modules/') ? undefined : this.fileAtEndOf(path);
      const root = file !== undefined && path.endsWith(file) && path.slice(0, -file.length);
      if (root !== false) votes.set(root, (votes.get(root) ?? 0) + 1);
    }
    this.root ??= [...votes].sort(([, a], [, b]) => b - a)[0]?.[0];
  }

  /** The address of a file in the Sources panel. */
  addressOf(file: string): string | null {
    if (this.root === undefined) return null;
    const [, origin = '', folders = ''] = /^([\w-]+:\/\/[^/]*)?(.*)/s.exec(this.root) ?? [];
    const up = /^(\/\.\.(?=\/))*/.exec(file)?.[0] ?? '';
    const kept = folders.split('/').slice(0, up ? -up.length / 3 : undefined);
    return origin + kept.join('/') + file.slice(up.length);
  }

  fileOf(address: string): string {
    const path = pathOf(address);
    const [, runtimePart] = RUNTIME_SOURCE.exec(path) ?? [];
    // It is no file of the app's, and so never the best place to show.
    if (runtimePart !== undefined) return `/node_modules/(runtime)/${runtimePart}`;
    const below = this.root !== undefined && path.startsWith(`${this.root}/`) && path.slice(this.root.length);
    if (below && this.ids.hasFile(below)) return below;
    if (path.includes('/node_modules/')) return path.slice(path.indexOf('/node_modules/'));
    const outside = this.fileAtEndOf(path);
    if (below && !outside?.startsWith('/../')) return below;
    return outside ?? idOfPath(path.replace(/^[\w-]+:\/\/[^/]*\//, ''));
  }

  private fileAtEndOf(path: string): string | undefined {
    const files = this.ids.allFiles();
    for (let start = path.indexOf('/'); start !== -1; start = path.indexOf('/', start + 1)) {
      const end = path.slice(start);
      const file = ['', '/..', '/../..', '/../../..'].map((up) => up + end).find((each) => files.has(each));
      if (file !== undefined) return file;
    }
    return undefined;
  }
}

/** DevTools knows an address only in this form. */
export function withoutDots(url: string): string {
  return url.replace(/\/(\.\.?\/)+/, '/');
}

function pathOf(address: string): string {
  const path = withoutDots(address.replace(/\?.*/s, '').replaceAll('\\', '/'));
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}
