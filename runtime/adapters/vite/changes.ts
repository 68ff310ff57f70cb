import { isDeepEqual } from '../../../common/is-deep-equal.ts';
import type { Changed, ViteParts } from './graph-source.ts';
import type { Save } from './protocol.ts';
import { htmlFileOf } from './reloads.ts';
import type { Verdict, ViteUpdate } from './vite-client.ts';

/** Vite's watcher reports no file twice within this time. */
const SAME_SAVE_MS = 50;

/** One save, from its announcement until the page is done with it. */
export interface Change extends Changed {
  file?: string;
  save?: Save;
  /** The server's first, one more for each module that calls `invalidate()`, and any that a framework adds. */
  verdicts: Verdict[];
  received?: boolean;
  /** The updates by which it came to light, if nothing announced it. */
  firstUpdates?: ViteUpdate[];
  /** Whether `changed` is yet to be found. Until then it has the modules that its updates name. */
  isUnidentified?: boolean;
}

/** Pairs each of Vite's verdicts with the save that caused it. */
export class Changes {
  private readonly open = new Set<Change>();
  private lastSave?: Save;

  constructor(
    private readonly parts: Pick<ViteParts, 'modules' | 'saves'>,
    /** Whether the source can find the saved files behind an update. */
    private readonly canIdentify: boolean,
  ) {}

  /** The updates that are still to be applied. */
  get pendingUpdates(): ViteUpdate[] {
    return [...this.open].flatMap(({ verdicts }) =>
      verdicts.flatMap((verdict) => (verdict.type === 'update' ? verdict.updates : [])),
    );
  }

  /** The plugin's last save, if it was just now and nothing has come of it. */
  get unansweredSave(): Save | undefined {
    const { last, isJustNow } = this.parts.saves;
    return isJustNow && last !== this.lastSave ? last : undefined;
  }

  /** By the plugin, ahead of Vite's own verdict. */
  announced(changed: string[], timestamp: number, file: string): Change {
    const save = this.parts.saves.of(file);
    const begun = save && [...this.open].find((each) => each.save === save && each.firstUpdates);
    if (begun) return Object.assign(begun, { timestamp, file });
    for (const earlier of this.open) if (earlier.file === file && !earlier.received) this.close(earlier);
    return this.add({ changed, timestamp, file, save, verdicts: [] });
  }

  /** `awaitsAnswer` is the change for which a module has just called `invalidate()`. */
  behind(verdict: Verdict, awaitsAnswer: Change | undefined): Change | undefined {
    const isBehind = ({ timestamp, file }: Change): boolean =>
      verdict.type === 'update'
        ? timestamp === verdict.updates[0]?.timestamp
        : file !== undefined && file === verdict.triggeredBy?.replaceAll('\\', '/');
    const candidates = [...this.open].filter(isBehind);
    return candidates.find(({ received }) => !received) ?? awaitsAnswer ?? candidates.at(-1);
  }

  /** From a plugin, from an `invalidate()` outside any update, or from a server without our plugin. */
  unannounced(verdict: Verdict, found: Changed | undefined): Change {
    const { modules } = this.parts;
    const firstUpdates = verdict.type === 'update' ? verdict.updates : undefined;
    const repeated = firstUpdates && [...this.open].findLast((each) => isRepeatedBy(each, firstUpdates));
    if (repeated) return repeated;

    const known = found ?? this.readOff(verdict);
    const isUnidentified = !found && firstUpdates && this.canIdentify;
    if (known.timestamp !== undefined && !isUnidentified) modules.rename(known.changed, known.timestamp);
    return this.add({ ...known, firstUpdates, isUnidentified, verdicts: [] });
  }

  close(change: Change): void {
    this.open.delete(change);
  }

  private add(change: Change): Change {
    this.open.add(change);
    this.lastSave = change.save ?? this.lastSave;
    return change;
  }

  private readOff(verdict: Verdict): Changed & Pick<Change, 'save'> {
    const { modules } = this.parts;
    if (verdict.type === 'full-reload') {
      const save = verdict.hotscope?.save;
      return { changed: [save?.id ?? htmlFileOf(verdict) ?? []].flat(), save };
    }
    const timestamp = verdict.updates[0]?.timestamp;
    const named = new Set(verdict.updates.map(({ acceptedPath }) => modules.idOf(acceptedPath)));
    const save = this.unansweredSave;
    if (!save || !modules.server.modules.has(save.id)) return { changed: [...named], timestamp, save };
    return modules.server.leadsTo(save.id, named)
      ? { changed: [save.id], timestamp, save }
      : { changed: [...named], timestamp };
  }
}

/** React Router has Vite send the same update several times for one save, and the one with the oldest stamp last. */
function isRepeatedBy({ firstUpdates }: Change, updates: ViteUpdate[]): boolean {
  if (!firstUpdates?.[0] || !updates[0]) return false;
  const pathsOf = (list: ViteUpdate[]): string[] => list.map(({ path }) => path).sort();
  return (
    updates[0].timestamp - firstUpdates[0].timestamp < SAME_SAVE_MS &&
    isDeepEqual(pathsOf(firstUpdates), pathsOf(updates))
  );
}
