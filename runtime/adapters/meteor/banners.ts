import { idOfSourcePath } from './module-ids.ts';

/** The box of slashes in which the linker names each file. */
const BANNER = /^\/\/ (\S.*?) +\/\/$/;
const EDGE = /^\/{10,}$/;
/** The name, an empty line of the box, and its lower edge. */
const BANNER_REST = 3;

export interface BundledFile {
  id: string;
  /** Of its banner, counting from 1. */
  line: number;
  code: string;
}

export function filesInBundle(bundle: string): BundledFile[] {
  const lines = bundle.split('\n');
  return lines.flatMap((line, index) => {
    const path = EDGE.test(lines[index - 2] ?? '') ? BANNER.exec(line)?.[1] : undefined;
    if (path === undefined) return [];
    let end = index + BANNER_REST;
    while (end < lines.length && !EDGE.test(lines[end] ?? '')) end++;
    return [
      {
        id: idOfSourcePath(`/${path}`),
        line: index + 1,
        code: lines
          .slice(index + BANNER_REST, end)
          .join('\n')
          .trim(),
      },
    ];
  });
}
