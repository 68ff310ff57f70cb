import { count, formatLocation } from '../../common/format.ts';
import { paint, printable } from '../../common/node/terminal.ts';
import { explainError, explainLeak } from '../../runtime/analysis/explain.ts';
import type { TopBlocker } from '../../runtime/analysis/summary.ts';
import type { AuditReport, RuntimeReport } from './report.ts';

const CAUSES: Record<TopBlocker['cause'], string> = {
  entry: 'an entry that does not accept',
  declined: 'declines updates',
  'forced-decline': 'forced to decline',
  revisited: 'in a diamond or a cycle',
  unimported: 'has no running importer',
  'not-updatable': 'cannot be sent as an update',
};

export function formatReport(report: AuditReport, leastHotShare: number): string {
  const total = (list: 'leaks' | 'throwers'): number =>
    report.runtimes.flatMap((runtime): unknown[] => runtime[list]).length;
  const faults = [
    total('leaks') > 0 && count(total('leaks'), 'leak'),
    total('throwers') > 0 && count(total('throwers'), 'error'),
    report.hotShare < leastHotShare &&
      `${percent(report.hotShare)} hot, under the ${percent(leastHotShare)} asked for`,
  ].filter(Boolean);
  const verdict = report.passed
    ? paint('green', 'Passed: no leaks, and nothing threw.')
    : paint('red', `Failed: ${faults.join(', ')}.`);
  return [...report.runtimes.flatMap(formatRuntime), verdict].join('\n');
}

function formatRuntime({
  label,
  frameUrl,
  appModules,
  hotModules,
  topBlockers,
  leaks,
  throwers,
  skipped,
}: RuntimeReport): string[] {
  const share = appModules > 0 ? ` (${percent(hotModules / appModules)})` : '';
  return [
    paint('bold', `${label} at ${frameUrl}`),
    `  ${hotModules} of ${count(appModules, 'app module')} hot${share}`,
    ...part(
      'Top blockers',
      topBlockers.map(
        ({ module, cause, blocks }) => `${module} (${CAUSES[cause]}) blocks ${count(blocks, 'module')}`,
      ),
    ),
    ...part('Leaks', leaks.map(explainLeak)),
    ...part(
      'Errors',
      throwers.map(
        (error) => explainError(error) + (error.location ? `\n  at ${formatLocation(error.location)}` : ''),
      ),
    ),
    ...part('Not checked', skipped),
    '',
  ];
}

function part(title: string, items: string[]): string[] {
  return items.length === 0
    ? []
    : ['', `  ${paint('bold', title)}`, ...items.map((item) => printable(item).replace(/^/gm, '    '))];
}

function percent(share: number): string {
  // Rounded down, so that 99.9% never reads as all; the epsilon keeps 0.29 from reading as 28%.
  return `${Math.floor(share * 100 + 1e-9)}%`;
}
