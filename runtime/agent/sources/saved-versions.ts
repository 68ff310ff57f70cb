import { lru } from 'tiny-lru';
import { isDeepEqual } from '../../../common/is-deep-equal.ts';
import { fileOf } from '../../analysis/files.ts';
import { LIMITS } from '../../model/limits.ts';
import type { FileChange } from '../../model/records/source-text.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { Adapter } from '../adapter.ts';
import { pause } from '../page/natives.ts';
import type { Locator } from '../stacks/locator.ts';

/** The app renders first. Much later, the address of this version might give the next. */
const READ_DELAY_MS = 50;

/** A file that its server maps to itself has the addresses of its imports in it, which change with each save of those. */
const TIMESTAMP = /[?&]t=\d{13}\b/g;

/** One of the modules that a saved file is built into, with the scripts that it ran from before an update and after. */
interface Renewal {
  file: string;
  before: string[];
  after: string[];
}

/** Gives the text of saved files from before and after each update, as far as source maps hold it. */
export class SavedVersions {
  private readonly changes = lru<() => Promise<FileChange[]>>(LIMITS.updatesWithChanges);
  /** Of the update under way. */
  private readonly before = new Map<string, string[]>();

  constructor(
    private readonly state: RuntimeState,
    private readonly adapter: () => Adapter,
    private readonly locator: Locator,
  ) {}

  beginUpdate(changed: string[]): void {
    this.before.clear();
    for (const id of changed) this.replacing(id);
  }

  replacing(id: string): void {
    if (!this.before.has(id)) this.before.set(id, this.scriptsOf(id));
  }

  endUpdate({ id: update, trigger, outcome, changed }: UpdateRecord): void {
    if (trigger !== 'save' || outcome === 'reload') return;
    const files = changed.slice(0, LIMITS.changedFilesPerUpdate);
    const renewals = [...this.before]
      .map(([id, before]) => ({ file: fileOf(this.state, id), before, after: this.scriptsOf(id) }))
      .filter(({ file, before, after }) => files.includes(file) && !isDeepEqual(before, after));
    if (renewals.length === 0) return;
    let changes: Promise<FileChange[]> | undefined;
    const read = (): Promise<FileChange[]> => (changes ??= this.read(renewals).catch(() => []));
    this.changes.set(String(update), read);
    // Maps that the adapter keeps can wait until somebody looks. Those on a server are soon replaced.
    const isKept = (script: string): boolean => this.adapter().stacks?.sourceMapOf?.(script) !== undefined;
    if (!renewals.every(({ after }) => after.every(isKept))) void pause(READ_DELAY_MS).then(read);
  }

  async changesOf(update: number): Promise<FileChange[]> {
    return this.changes.get(String(update))?.() ?? [];
  }

  private scriptsOf(id: string): string[] {
    return this.adapter().scriptsOf?.(id) ?? [];
  }

  private async read(renewals: Renewal[]): Promise<FileChange[]> {
    const changes = new Map<string, FileChange>();
    for (const { file, ...scripts } of renewals) {
      if (changes.has(file)) continue;
      const [before, after] = await Promise.all(
        [scripts.before, scripts.after].map((each) => this.textOf(each, file)),
      );
      // Where the browser has not cached the old script, its address gives the new text, and the two are the same.
      if (before && after && before.text !== after.text && before.isCompiled === after.isCompiled)
        changes.set(file, { file, before: before.text, after: after.text, isCompiled: after.isCompiled });
    }
    return [...changes.values()];
  }

  private async textOf(
    scripts: string[],
    file: string,
  ): Promise<{ text: string; isCompiled: boolean } | undefined> {
    const source = await this.locator.sourceOf(scripts, file);
    const text = source?.text ?? (await this.adapter().stylesIn?.(scripts[0] ?? ''));
    if (text === undefined || text.length > LIMITS.sourceLength) return undefined;
    return { text: text.replace(TIMESTAMP, ''), isCompiled: !source };
  }
}
