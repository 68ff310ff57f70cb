import * as v from 'valibot';
import { decodeJson } from '../model/decode.ts';
import { ROW_SCHEMAS } from '../model/events.ts';
import { LIMITS } from '../model/limits.ts';

export const STORAGE_KEY = 'hotscope';
const FORMAT_VERSION = 2;
/** Version 2 only added an outcome and optional fields, so one schema reads both. */
const READABLE_VERSIONS = [1, FORMAT_VERSION] as const;

const MemorySchema = v.object({
  overrides: v.array(ROW_SCHEMAS.overrides),
  updates: v.array(ROW_SCHEMAS.updates),
});
/** What one runtime remembers across reloads. */
export type Memory = v.InferOutput<typeof MemorySchema>;

const StoredSchema = v.object({
  version: v.picklist(READABLE_VERSIONS),
  /** Frames of one origin share the storage, so each entry names its frame too. */
  runtimes: v.array(v.object({ frame: v.string(), runtime: v.string(), ...MemorySchema.entries })),
});
type Stored = v.InferOutput<typeof StoredSchema>;

const NewerSchema = v.object({ version: v.pipe(v.number(), v.gtValue(FORMAT_VERSION)) });

/** Overrides and history in the tab's sessionStorage. Storage that is full or blocked costs history, and nothing else. */
export class TabStore {
  /** What the storage held when it was last used, so that a page that leaves as it came neither checks nor writes it. */
  private known: { text: string; runtimes: Stored['runtimes'] | undefined } = { text: '', runtimes: [] };

  constructor(
    /** A function, because even reading `sessionStorage` throws where it is blocked. */
    private readonly storage: () => Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>,
    private readonly frame: string,
  ) {}

  load(runtime: string): Memory {
    const found = this.read()?.find((entry) => this.isOwn(entry, runtime));
    return { overrides: found?.overrides ?? [], updates: found?.updates ?? [] };
  }

  /** Whether any runtime of this frame has recorded the reload that brought this page. */
  knowsOfReload(): boolean {
    const own = this.read()?.filter(({ frame }) => frame === this.frame) ?? [];
    return own.some(({ updates }) => updates.some(({ awaitsPage }) => awaitsPage));
  }

  /** Returns whether the overrides, at least, were stored. */
  save(runtime: string, memory: Memory): boolean {
    const stored = this.read();
    if (!stored) return false;
    const own = stored.find((entry) => this.isOwn(entry, runtime));
    if (areSame(own?.overrides, memory.overrides) && areSame(own?.updates, memory.updates)) return true;
    const others = stored.filter((entry) => entry !== own);
    let entries = [...others, { frame: this.frame, runtime, ...memory }];
    while (!this.write(entries.filter(({ overrides, updates }) => overrides.length + updates.length > 0))) {
      if (entries.every(({ updates }) => updates.length === 0)) return false;
      entries = entries.map((entry) => ({
        ...entry,
        updates: entry.updates.slice(Math.ceil(entry.updates.length / 2)),
      }));
    }
    return true;
  }

  private isOwn(entry: Stored['runtimes'][number], runtime: string): boolean {
    return entry.frame === this.frame && entry.runtime === runtime;
  }

  /** Undefined if the storage is blocked, or holds what a newer release wrote and this one must leave alone. */
  private read(): Stored['runtimes'] | undefined {
    try {
      const text = this.storage().getItem(STORAGE_KEY) ?? '';
      if (text !== this.known.text) this.known = { text, runtimes: decode(text) };
      return this.known.runtimes;
    } catch {
      return undefined;
    }
  }

  private write(runtimes: Stored['runtimes']): boolean {
    const text =
      runtimes.length === 0 ? '' : JSON.stringify({ version: FORMAT_VERSION, runtimes } satisfies Stored);
    if (text.length > LIMITS.storedLength) return false;
    try {
      if (text) this.storage().setItem(STORAGE_KEY, text);
      else this.storage().removeItem(STORAGE_KEY);
      this.known = { text, runtimes };
      return true;
    } catch {
      return false;
    }
  }
}

function decode(text: string): Stored['runtimes'] | undefined {
  const stored = decodeJson(StoredSchema, text);
  if (stored.ok) return stored.value.runtimes;
  return decodeJson(NewerSchema, text).ok ? undefined : [];
}

/** Rows are replaced and never changed, so their identity tells. */
function areSame(stored: object[] = [], rows: object[]): boolean {
  return stored.length === rows.length && rows.every((row, index) => row === stored[index]);
}
