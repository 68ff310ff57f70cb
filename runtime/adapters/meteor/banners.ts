import { idOfSourcePath } from './module-ids.ts';

/** The box of slashes in which the linker names each file. */
const BANNER = /^\/\/ (\S.*?) +\/\/$/;
const EDGE = /^\/{10,}$/;
/** The name, an empty line of the box, and its lower edge. */
const BANNER_REST = 3;
/** A further line of the box. */
const BARE = /^\/\/ This file is in bare mode/;

export interface BundledFile {
  id: string;
  /** Of its banner, counting from 1. */
  line: number;
  code: string;
  /** It runs as a plain script, outside the module system. */
  isBare: boolean;
}

export function filesInBundle(bundle: string): BundledFile[] {
  const lines = bundle.split('\n');
  return lines.flatMap((line, index) => {
    const path = EDGE.test(lines[index - 2] ?? '') ? BANNER.exec(line)?.[1] : undefined;
    if (path === undefined) return [];
    const isBare = BARE.test(lines[index + 1] ?? '');
    const start = index + BANNER_REST + Number(isBare);
    let end = start;
    while (end < lines.length && !EDGE.test(lines[end] ?? '')) end++;
    return [
      {
        id: idOfSourcePath(`/${path}`),
        line: index + 1,
        isBare,
        code: lines.slice(start, end).join('\n').trim(),
      },
    ];
  });
}
