import { formatPlace } from '../common/format.ts';
import { paint, printable } from '../common/node/terminal.ts';
import type { CompileProblem } from '../runtime/modules/wire.ts';

export function formatProblem(problem: CompileProblem, level: 'error' | 'warning' = 'error'): string {
  const { message, frame } = problem;
  const place = formatPlace(problem);
  return `${paint(level === 'error' ? 'red' : 'yellow', level)} ${paint('cyan', place)} ${printable(message)}${frame ? `\n${printable(frame)}\n` : ''}`;
}

export function formatWarning(warning: string): string {
  return `${paint('yellow', 'warning')} ${printable(warning)}`;
}
