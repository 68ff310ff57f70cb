import type { LiveApp } from '../bundler/dev/live-app.ts';
import { paint, printable } from '../common/node/terminal.ts';
import type { CompileProblem } from '../runtime/modules/wire.ts';
import { formatProblem, formatWarning } from './compile-messages.ts';

/** Prints what is wrong with the app now, and from here on each change. */
export function logActivity(app: LiveApp): void {
  const printProblems = (problems: CompileProblem[]): void =>
    problems.forEach((each) => console.error(formatProblem(each)));
  const printWarnings = (warnings: CompileProblem[]): void =>
    warnings.forEach((each) => console.error(formatProblem(each, 'warning')));
  printWarnings(app.warnings);
  printProblems(app.problems);
  app.on('newWarnings', printWarnings);
  app.on('problems', (problems) => {
    printProblems(problems);
    if (problems.length === 0) console.log(paint('green', 'The app compiles again.'));
  });
  app.on('warning', (warning) => console.error(formatWarning(warning)));
  app.on('change', (change) => {
    const what = change.type === 'reload' ? change.reason : change.changed.map(({ id }) => id).join(', ');
    console.log(
      `${paint('dim', new Date().toLocaleTimeString())} ${paint('green', change.type)} ${printable(what)}`,
    );
  });
}
