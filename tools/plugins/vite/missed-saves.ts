import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { LIMITS } from '../../../runtime/model/limits.ts';
import type { Unwatched } from '../../../runtime/model/records/unwatched.ts';
import { modifiedAt } from '../save-time.ts';

/** So that a look costs a millisecond or two, whatever the app's size. */
const FILES_PER_LOOK = 400;

interface Tracked {
  /** The file's time when the server last knew its content. */
  known: number;
  unwatched: Unwatched | undefined;
  /** The watcher's word on it changes nothing, since the page gets the bundle. */
  isBundled?: boolean;
  /** Another time that it was seen to have, and since when. */
  changed?: { time: number; since: number; isReported: boolean };
}

export interface MissedSave {
  file: string;
  savedAt: number;
  unwatched: Unwatched | null;
}

/** Finds saves that the watcher did not report, by looking at the times of the files that were compiled. */
export class MissedSaves {
  private readonly files = new Map<string, Tracked>();
  private readonly unreadBundles = new Set<string>();
  private round = this.files.entries();

  constructor(
    private readonly whyUnwatched: (file: string, isBundled: boolean) => Unwatched | undefined,
    /** How long the watcher may take to report a save. */
    private readonly patience: number,
  ) {}

  /** Those that the server has still not read. */
  get all(): MissedSave[] {
    const missed = [...this.files].filter(([, { changed }]) => changed?.isReported);
    return missed.slice(0, LIMITS.pageFacts).map(([file, tracked]) => describe(file, tracked));
  }

  /** The server has read this file, or has heard that it must. Returns whether a save of it had been missed. */
  noteKnown(file: string, { isNew }: { isNew: boolean }): boolean {
    const earlier = this.files.get(file);
    if (earlier?.isBundled && !isNew) return false;
    const known = earlier || isNew ? modifiedAt(file) : undefined;
    if (known === undefined) this.files.delete(file);
    else this.files.set(file, { known, unwatched: undefined });
    return earlier?.changed?.isReported === true;
  }

  /** A dependency that Vite has bundled is as old as its bundle, even after a restart. */
  noteBundle(file: string): void {
    this.unreadBundles.add(file);
  }

  isBundled(file: string): boolean {
    this.readBundles();
    return this.files.get(file)?.isBundled === true;
  }

  /** Looks at the next files in turn, and returns the saves that are newly known to be missed. */
  look(): MissedSave[] {
    this.readBundles();
    const found: MissedSave[] = [];
    for (let count = Math.min(FILES_PER_LOOK, this.files.size); count > 0; count--) {
      const [file, tracked] =
        this.round.next().value ?? (this.round = this.files.entries()).next().value ?? [];
      if (file !== undefined && tracked && this.isNewlyMissed(file, tracked))
        found.push(describe(file, tracked));
    }
    return found;
  }

  private isNewlyMissed(file: string, tracked: Tracked): boolean {
    const time = modifiedAt(file);
    if (time === undefined || time <= tracked.known) return false;
    if (tracked.changed?.time !== time) tracked.changed = { time, since: Date.now(), isReported: false };
    tracked.unwatched ??= this.whyUnwatched(file, tracked.isBundled === true);
    const { changed } = tracked;
    if (changed.isReported || (!tracked.unwatched && Date.now() - changed.since < this.patience))
      return false;
    return (changed.isReported = true);
  }

  private readBundles(): void {
    for (const bundle of this.unreadBundles) {
      const known = modifiedAt(bundle) ?? Infinity;
      for (const source of sourcesOf(bundle))
        this.files.set(source, { known, unwatched: undefined, isBundled: true });
    }
    this.unreadBundles.clear();
  }
}

function describe(file: string, { changed, unwatched }: Tracked): MissedSave {
  return { file, savedAt: Math.floor(changed?.time ?? 0), unwatched: unwatched ?? null };
}

function sourcesOf(bundle: string): string[] {
  try {
    const { sources } = JSON.parse(readFileSync(`${bundle}.map`, 'utf8')) as { sources: string[] };
    return sources.map((source) => resolve(dirname(bundle), source).replaceAll('\\', '/'));
  } catch {
    return [];
  }
}
