import { statSync } from 'node:fs';

/** Tells whether any of some files has changed, come or gone, where there are too many folders to watch. */
export class FileStamps {
  private readonly stamps = new Map<string, string>();

  add(file: string): void {
    if (!this.stamps.has(file)) this.stamps.set(file, stampOf(file));
  }

  get haveChanged(): boolean {
    return [...this.stamps].some(([file, stamp]) => stampOf(file) !== stamp);
  }

  clear(): void {
    this.stamps.clear();
  }
}

/** npm can give every version of a file the same time of modification, but not the same time of change. */
function stampOf(file: string): string {
  try {
    const { ino, ctimeMs, size } = statSync(file);
    return `${ino} ${ctimeMs} ${size}`;
  } catch {
    return '';
  }
}
