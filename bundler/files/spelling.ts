import { readdirSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';

/**
 * Finds the file or folder that `path` misses only by letter case, or by how an accent is encoded.
 * Such a path works on macOS and Windows and fails on Linux, and the difference is hard to see.
 */
function findNearSpelling(path: string): { written: string; onDisk: string } | undefined {
  const parent = dirname(path);
  if (parent === path) return undefined;
  const written = basename(path);
  let names: string[];
  try {
    names = readdirSync(parent);
  } catch {
    return findNearSpelling(parent);
  }
  const matches = (name: string): boolean => name !== written && fold(name) === fold(written);
  const onDisk = names.find((name) => matches(name) || matches(parse(name).name));
  return onDisk === undefined ? undefined : { written, onDisk };
}

/** A sentence to add to a "not found" message; empty if spelling is not the cause. */
export function spellingHint(path: string): string {
  const near = findNearSpelling(path);
  if (!near) return '';
  const cause = near.onDisk.normalize().startsWith(near.written.normalize())
    ? 'the encoding of an accent'
    : 'letter case';
  return ` "${near.onDisk}" exists, and differs from "${near.written}" in ${cause}.`;
}

/** Spells paths as the disk does. Where it ignores case, any spelling opens a file, but a watcher reports only this one. */
export class DiskSpelling {
  private readonly folders = new Map<string, { path: string; names: Set<string> }>();

  /** `root` is spelled right. */
  constructor(private readonly root: string) {}

  of(path: string): string {
    const parent = dirname(path);
    if (path === this.root || parent === path) return path;
    const folder = this.folders.get(parent) ?? this.list(parent);
    const name = basename(path);
    if (folder.names.has(name)) return folder.path === parent ? path : join(folder.path, name);
    return join(folder.path, [...folder.names].find((other) => fold(other) === fold(name)) ?? name);
  }

  forget(): void {
    this.folders.clear();
  }

  private list(written: string): { path: string; names: Set<string> } {
    const folder = { path: this.of(written), names: new Set<string>() };
    try {
      folder.names = new Set(readdirSync(folder.path));
    } catch {
      // A folder that may be passed through and not listed keeps the spelling that it was given.
    }
    this.folders.set(written, folder);
    return folder;
  }
}

export function fold(name: string): string {
  return name.normalize().toLowerCase();
}
