import { readdirSync } from 'node:fs';
import { basename, dirname, parse } from 'node:path';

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

function fold(name: string): string {
  return name.normalize().toLowerCase();
}
