import { isPackageFile } from '../files/resolver.ts';
import type { OpenFile } from '../files/source-reader.ts';
import { Watcher } from './watcher.ts';

/** The files of a live app: each is watched from its first use, and text in memory can stand in for it. */
export class AppFiles {
  private readonly watcher: Watcher;
  private readonly replacements = new Map<string, string>();
  /** The URL path of each file that pages load as it is, so that only a reload can renew it. */
  private readonly staticPaths = new Map<string, string>();

  constructor(
    root: string,
    private readonly onChange: (file: string) => void,
    onError: (error: Error) => void,
  ) {
    this.watcher = new Watcher(root, onChange, onError);
  }

  readonly open: OpenFile = (file) => {
    if (!isPackageFile(file)) this.watcher.add(file);
    return this.replacements.get(file);
  };

  /** The files need not exist yet. */
  watch(files: Iterable<string>): void {
    for (const file of files) this.watcher.add(file);
  }

  watchStatic(file: string, urlPath: string): void {
    this.staticPaths.set(file, urlPath);
    this.watcher.add(file);
  }

  /** The URL path of the first of these files that is static. */
  firstStaticPath(files: Iterable<string>): string | undefined {
    return [...files].flatMap((file) => this.staticPaths.get(file) ?? [])[0];
  }

  /** As if the file were saved with this text. The disk is not touched. */
  replace(file: string, text: string): void {
    this.replacements.set(file, text);
    this.onChange(file);
  }

  /** Goes back to the files on disk. */
  restore(): void {
    for (const file of this.replacements.keys()) this.onChange(file);
    this.replacements.clear();
  }

  close(): void {
    this.watcher.close();
  }
}
