import { lru } from 'tiny-lru';
import type { ModelEvent } from '../../runtime/model/events.ts';
import { LIMITS } from '../../runtime/model/limits.ts';
import type { FileChange } from '../../runtime/model/records/source-text.ts';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import type { Frame } from './frame.ts';

/** The text that each update changed. A page forgets it when it reloads, so the panel asks as soon as it hears of one. */
export class SavedChanges {
  private readonly known = lru<Promise<FileChange[]>>(LIMITS.updatesWithChanges);

  constructor(private readonly frame: Pick<Frame, 'execute' | 'state'>) {}

  /** After the event has been applied. */
  follow(event: ModelEvent): void {
    if (event.type !== 'put' || event.table !== 'updates') return;
    const firstUpdate = this.frame.state.runtimes.get(event.runtime)?.info.page?.firstUpdate ?? 0;
    const ofThisPage = event.rows.filter(({ id }) => id >= firstUpdate);
    for (const update of ofThisPage.slice(-LIMITS.updatesWithChanges)) {
      const gaveNewCode =
        update.trigger === 'save' && (update.outcome === 'hot' || update.outcome === 'failed');
      if (!gaveNewCode || this.of(event.runtime, update)) continue;
      const changes = this.frame.execute({ type: 'read-changes', runtime: event.runtime, update: update.id });
      this.known.set(
        keyOf(event.runtime, update),
        changes.catch(() => []),
      );
    }
  }

  of(runtime: string, update: UpdateRecord): Promise<FileChange[]> | undefined {
    return this.known.get(keyOf(runtime, update));
  }
}

/** Ids start again once the history has been cleared. */
function keyOf(runtime: string, { id, time }: UpdateRecord): string {
  return `${runtime} ${id} ${time}`;
}
