import type * as CodeFrame from '@babel/code-frame';
import { lazyPackage } from '../common/node/lazy-package.ts';
import type { CompileProblem } from '../runtime/modules/wire.ts';

/** A position in a text. Lines and columns count from 1. */
export interface Place {
  source: string;
  line: number;
  column: number;
  /** Its id, if it is not the file being compiled. */
  file?: string;
}

/** Beyond this a line is minified code, which helps nobody. */
const LONGEST_FRAME_LINE = 240;
/** Of errors, and of warnings. Nobody reads more, and each costs a pass over the source. */
export const MOST_MESSAGES_A_FILE = 20;

const codeFrame = lazyPackage<typeof CodeFrame>('@babel/code-frame');

export class CompileError extends Error {
  constructor(
    message: string,
    readonly place?: Place,
  ) {
    super(message);
  }
}

/** A module cannot be compiled, for faults in the files that go into it. */
export class NestedProblems extends Error {
  constructor(readonly problems: CompileProblem[]) {
    super(problems[0]?.message);
  }
}

export function placeAt(source: string, offset: number): Place {
  const lines = source.slice(0, offset).split('\n');
  return { source, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

export function toProblem(id: string, error: unknown): CompileProblem {
  const message = error instanceof Error ? error.message : String(error);
  return problemAt(id, message, error instanceof CompileError ? error.place : undefined);
}

export function problemAt(id: string, message: string, place?: Place): CompileProblem {
  if (!place) return { file: id, line: null, column: null, message, frame: null };
  const { file = id, source, line, column } = place;
  const frame = codeFrame()
    .codeFrameColumns(source, { start: { line, column } })
    .split('\n')
    .map((text) => text.slice(0, LONGEST_FRAME_LINE))
    .join('\n');
  return { file, line, column, message, frame };
}
