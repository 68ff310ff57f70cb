import type { Problem } from '../../modules/wire.ts';
import { formatProblem, formatWarning, paint, printable } from '../terminal.ts';
import type { LiveApp } from './live-app.ts';

/** Prints what is wrong with the app now, and from here on each change. */
export function logActivity(app: LiveApp): void {
  const printProblems = (problems: Problem[]): void =>
    problems.forEach((each) => console.error(formatProblem(each)));
  printProblems(app.problems);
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
