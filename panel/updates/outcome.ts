import type { TemplateResult } from 'lit';
import type { Problem } from '../../runtime/model/records/problem.ts';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import { severityStatus } from '../problems/severity.ts';
import { status } from '../widgets/controls.ts';

const WHEN_APPLIED = { hot: 'will be hot', reload: 'will reload', ignored: 'will do nothing' };

/** `worst` is the worst problem that the update showed, mended since or not. */
export function outcomeStatus(
  { outcome, expected, trigger }: UpdateRecord,
  worst: Problem | undefined,
): TemplateResult {
  switch (outcome) {
    case 'hot':
      return worst
        ? severityStatus(worst.severity, `hot, ${troubleOf(worst)}`)
        : status('good', 'check', 'hot');
    case 'reload':
      // A re-run never reloads.
      if (trigger === 'rerun') return status('warning', 'reload', 'would reload');
      return worst && worst.severity !== 'info'
        ? severityStatus(worst.severity, 'reload')
        : status('warning', 'reload', 'reload');
    case 'ignored':
      return worst ? severityStatus(worst.severity, 'ignored') : status('plain', 'skip', 'ignored');
    case 'failed':
      return status('bad', 'error', 'failed');
    case 'held':
      return status('waiting', 'pause', `held: ${WHEN_APPLIED[expected ?? 'reload']}`);
  }
}

function troubleOf({ code, severity }: Problem): string {
  if (code === 'state-lost') return 'state lost';
  if (code.startsWith('stale-')) return 'but stale';
  return severity === 'error' ? 'but broken' : 'with a note';
}
