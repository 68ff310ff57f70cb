import { statSync } from 'node:fs';
import { join } from 'node:path';

/** The file at a URL path below `folder`, if there is one. Paths with `..` or a dotfile in them have none. */
export function visibleFile(folder: string, path: string): string | undefined {
  if (/[/\\]\.(?!well-known\/)|\0/.test(path) || !path.startsWith('/')) return undefined;
  const file = join(folder, path);
  try {
    return statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}
