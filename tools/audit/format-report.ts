import { count, formatLocation, formatNumber } from '../../common/format.ts';
import { paint, printable } from '../../common/node/terminal.ts';
import { explainError, explainLeak, explainProblem } from '../../runtime/analysis/explain.ts';
import { explainHotspot } from '../../runtime/analysis/hotspots/explain.ts';
import type { TopBlocker } from '../../runtime/analysis/summary.ts';
import type { Thresholds } from './audit.ts';
import { type AuditReport, type Coverage, errorsAmong, type RuntimeReport } from './report.ts';

const CAUSES: Record<TopBlocker['cause'], string> = {
  entry: 'an entry that does not accept',
  declined: 'declines updates',
  'forced-decline': 'forced to decline',
  revisited: 'in a diamond or a cycle',
  unimported: 'has no running importer',
  'not-updatable': 'cannot be sent as an update',
};

const MOST_UNLOADED_SHOWN = 10;
const MOST_HOTSPOTS_SHOWN = 5;

export function formatReport(
  report: AuditReport,
  { leastHotShare, leastLoadedShare, failOnProblems }: Thresholds,
): string {
  const { coverage } = report;
  const loadedShare = coverage.loaded / coverage.known;
  const total = (list: 'leaks' | 'throwers'): number =>
    report.runtimes.flatMap((runtime): unknown[] => runtime[list]).length;
  const faults = [
    total('leaks') > 0 && count(total('leaks'), 'leak'),
    total('throwers') > 0 && count(total('throwers'), 'error'),
    failOnProblems && errorsAmong(report.runtimes) > 0 && count(errorsAmong(report.runtimes), 'problem'),
    report.hotShare < leastHotShare &&
      `${percent(report.hotShare)} hot, under the ${percent(leastHotShare)} asked for`,
    loadedShare < leastLoadedShare &&
      `${percent(loadedShare)} loaded, under the ${percent(leastLoadedShare)} asked for`,
  ].filter(Boolean);
  const verdict = report.passed ? formatPass(coverage) : paint('red', `Failed: ${faults.join(', ')}.`);
  return [...report.runtimes.flatMap(formatRuntime), ...formatCoverage(coverage), verdict].join('\n');
}

function formatPass({ rerun }: Coverage): string {
  return rerun > 0
    ? paint('green', 'Passed: no leaks, and nothing threw.')
    : paint(
        'yellow',
        'Nothing was checked: no loaded module could be re-run. To fail on that, use --min-hot.',
      );
}

function formatCoverage({ known, loaded, rerun, notLoaded }: Coverage): string[] {
  const were = (amount: number): string => (amount === 1 ? 'was' : 'were');
  const seen = `${formatNumber(loaded)} of ${count(known, 'known module')} ${were(loaded)} loaded, and ${formatNumber(rerun)} ${were(rerun)} re-run.`;
  if (notLoaded.length === 0) return [seen];
  const more = notLoaded.length - MOST_UNLOADED_SHOWN;
  const shown = [
    ...notLoaded.slice(0, MOST_UNLOADED_SHOWN),
    ...(more > 0 ? [`and ${formatNumber(more)} more`] : []),
  ];
  return [seen, ...part('Not loaded, so not checked: add the addresses of their pages', shown), ''];
}

function formatRuntime({
  label,
  url,
  frameUrl,
  appModules,
  hotModules,
  topBlockers,
  cuts,
  wideReruns,
  leaks,
  throwers,
  problems,
  skipped,
}: RuntimeReport): string[] {
  const share = appModules > 0 ? ` (${percent(hotModules / appModules)})` : '';
  return [
    paint('bold', printable(`${label} at ${frameUrl}${frameUrl === url ? '' : ` (opened as ${url})`}`)),
    `  ${hotModules} of ${count(appModules, 'app module')} hot${share}`,
    ...part('Fix first', [
      ...cuts.slice(0, MOST_HOTSPOTS_SHOWN).map((cut) => explainHotspot({ kind: 'cut', ...cut })),
      ...wideReruns.slice(0, MOST_HOTSPOTS_SHOWN).map(explainHotspot),
    ]),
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
    ...part('Problems', problems.map(explainProblem)),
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
