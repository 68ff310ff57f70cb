import { type FSWatcher, watch } from 'node:fs';
import { dirname, join, sep } from 'node:path';

/**
 * Watches the files that an app uses, through their folders: a watch on a file is lost when an editor saves
 * by rename. Libraries that watch a whole tree scan it first and wait to merge events, which a save cannot afford.
 */
export class Watcher {
  private readonly files = new Set<string>();
  private readonly folders = new Map<string, FSWatcher>();

  constructor(
    private readonly root: string,
    private readonly onChange: (file: string) => void,
    private readonly onError: (error: Error) => void,
  ) {}

  /** The file need not exist yet. */
  add(file: string): void {
    this.files.add(file);
    // Only a folder's parent hears that it was moved or removed.
    for (let folder = dirname(file); !this.folders.has(folder); folder = dirname(folder)) {
      this.watchFolder(folder);
      if (isWithin(folder, this.root) || folder === dirname(folder)) break;
    }
  }

  close(): void {
    for (const watcher of this.folders.values()) watcher.close();
    this.folders.clear();
  }

  private watchFolder(folder: string): void {
    try {
      const watcher = watch(folder, (type, name) => name !== null && this.notice(type, join(folder, name)));
      watcher.on('error', () => this.loseFolder(folder));
      this.folders.set(folder, watcher);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.onError(error as Error);
    }
  }

  private notice(type: 'rename' | 'change', path: string): void {
    if (this.files.has(path)) this.onChange(path);
    else if (type === 'rename' && this.folders.has(path)) this.loseFolder(path);
  }

  /** Reading its files again will watch whatever has taken the folder's place. */
  private loseFolder(lost: string): void {
    for (const [folder, watcher] of this.folders) {
      if (!isWithin(lost, folder)) continue;
      watcher.close();
      this.folders.delete(folder);
    }
    for (const file of this.files) if (isWithin(lost, file)) this.onChange(file);
  }
}

function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder + sep);
}
