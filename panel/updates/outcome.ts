import type { TemplateResult } from 'lit';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import { status } from '../widgets/controls.ts';

export function outcomeStatus({ outcome, expected, trigger }: UpdateRecord): TemplateResult {
  switch (outcome) {
    case 'hot':
      return status('good', 'check', 'hot');
    case 'reload':
      // A re-run never reloads.
      return status('warning', 'reload', trigger === 'rerun' ? 'would reload' : 'reload');
    case 'failed':
      return status('bad', 'error', 'failed');
    case 'held':
      return status('waiting', 'pause', `held: ${expected === 'hot' ? 'will be hot' : 'will reload'}`);
  }
}
