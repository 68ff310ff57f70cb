import { formatPlace } from '../common/format.ts';
import { paint, printable } from '../common/node/terminal.ts';
import type { CompileProblem } from '../runtime/modules/wire.ts';

export function formatProblem(problem: CompileProblem): string {
  const { message, frame } = problem;
  const place = formatPlace(problem);
  return `${paint('red', 'error')} ${paint('cyan', place)} ${printable(message)}${frame ? `\n${printable(frame)}\n` : ''}`;
}

export function formatWarning(warning: string): string {
  return `${paint('yellow', 'warning')} ${printable(warning)}`;
}
