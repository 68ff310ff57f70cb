import { existsSync, type FSWatcher, watch } from 'node:fs';
import { dirname, join, sep } from 'node:path';

export interface WatcherOptions {
  /**
   * Whether to have one watch for a whole tree, which Windows and macOS do without scanning it. Windows refuses to
   * rename a folder with a watch below it, and macOS can lose events each time that a watch is added.
   */
  recursive?: boolean;
  watchFolder?: typeof watch;
}

/**
 * Watches the files that an app uses, through their folders: a watch on a file is lost when an editor saves
 * by rename. Libraries that watch a whole tree scan it first and wait to merge events, which a save cannot afford.
 */
export class Watcher {
  private readonly files = new Set<string>();
  /** Those that hold the files, and those above them. */
  private readonly folders = new Set<string>();
  private readonly watches = new Map<string, FSWatcher>();
  private readonly options: Required<WatcherOptions>;

  constructor(
    private readonly root: string,
    private readonly onChange: (file: string) => void,
    private readonly onError: (error: Error) => void,
    { recursive = ['win32', 'darwin'].includes(process.platform), watchFolder = watch }: WatcherOptions = {},
  ) {
    this.options = { recursive, watchFolder };
  }

  /** The file need not exist yet. */
  add(file: string): void {
    this.files.add(file);
    // Only a folder's parent hears that it was moved or removed.
    for (let folder = dirname(file); !this.folders.has(folder); folder = dirname(folder)) {
      const isTop = this.isTop(folder);
      if ((this.options.recursive && !isTop) || this.watchFolder(folder)) this.folders.add(folder);
      if (isTop) break;
    }
  }

  close(): void {
    for (const watcher of this.watches.values()) watcher.close();
    this.watches.clear();
    this.folders.clear();
  }

  /** The app's root or a folder above it, or else the root of a linked package. */
  private isTop(folder: string): boolean {
    if (isWithin(folder, this.root) || folder === dirname(folder)) return true;
    return this.options.recursive && !isWithin(this.root, folder) && existsSync(join(folder, 'package.json'));
  }

  private watchFolder(folder: string): boolean {
    const { recursive, watchFolder } = this.options;
    try {
      const watcher = watchFolder(folder, { recursive }, (type, name) =>
        // No name means that the system has dropped events, as Windows does in a switch of branches.
        name === null ? this.reportFilesIn(folder) : this.notice(type, join(folder, name)),
      );
      this.watches.set(
        folder,
        watcher.on('error', () => this.loseFolder(folder)),
      );
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.onError(error as Error);
      return false;
    }
  }

  private notice(type: 'rename' | 'change', path: string): void {
    if (this.files.has(path)) this.onChange(path);
    else if (type === 'rename' && this.folders.has(path)) this.loseFolder(path);
    // A new file may take the place of one in use.
    else if (type === 'rename' && this.folders.has(dirname(path))) this.onChange(path);
  }

  /** Reading its files again will watch whatever has taken the folder's place. */
  private loseFolder(lost: string): void {
    for (const folder of this.folders) {
      if (!isWithin(lost, folder)) continue;
      this.watches.get(folder)?.close();
      this.watches.delete(folder);
      this.folders.delete(folder);
    }
    this.reportFilesIn(lost);
  }

  private reportFilesIn(folder: string): void {
    for (const file of this.files) if (isWithin(folder, file)) this.onChange(file);
  }
}

function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
