import type { RuntimeInfo } from '../../model/records/runtime-info.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import { bareRecord } from './predicted-record.ts';

const HELD_UNTIL_RELOAD = 'It was held until the page reloaded, and the reload brought the new code.';

/** The history of earlier pages as this page takes it over, and where this page starts in it. */
export function resumeHistory(
  remembered: UpdateRecord[],
  /** Whether the page was reloaded, and no runtime has a record of that. */
  isUnexplainedReload: boolean,
): { updates: UpdateRecord[]; page: NonNullable<RuntimeInfo['page']> } {
  const nextId = Math.max(0, ...remembered.map(({ id }) => id)) + 1;
  const updates = remembered.map(close);
  if (!isUnexplainedReload) {
    const broughtBy = remembered.find(({ awaitsPage }) => awaitsPage)?.id ?? null;
    return { updates, page: { firstUpdate: nextId, broughtBy } };
  }
  const arrival = {
    id: nextId,
    time: Math.round(performance.timeOrigin),
    trigger: 'user' as const,
    changed: [],
  };
  updates.push(bareRecord(arrival, 'reload', { kind: 'browser' }));
  return { updates, page: { firstUpdate: nextId + 1, broughtBy: nextId } };
}

function close(record: UpdateRecord): UpdateRecord {
  if (record.outcome === 'held') return bareRecord(record, 'reload', HELD_UNTIL_RELOAD);
  if (!record.awaitsPage) return record;
  const closed = { ...record };
  delete closed.awaitsPage;
  return closed;
}
