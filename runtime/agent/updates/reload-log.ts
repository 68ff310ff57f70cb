import { list } from '../../../common/format.ts';
import { observedIn } from '../../analysis/facts.ts';
import { savedFilesOf } from '../../analysis/files.ts';
import type { CauseOf } from '../../model/records/cause.ts';
import type { UpdateError, UpdateRecord } from '../../model/records/update-record.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { Reason } from '../host.ts';
import { guardAsync } from '../page/guard.ts';
import { withoutQuery } from '../page/resource-log.ts';
import { bestLocation } from '../stacks/frames.ts';
import type { Locator } from '../stacks/locator.ts';
import { parseFrames } from '../stacks/parse-frames.ts';
import { bareRecord, explained } from './predicted-record.ts';
import type { UpdateLog } from './update-log.ts';

const NO_REASON = 'The runtime reloaded the page outside an update, and gave no reason.';

export interface ReloadLogParts {
  state: RuntimeState;
  log: UpdateLog;
  locator: Locator;
  /** Writes the history to the tab's storage. */
  remember(): void;
}

/** Records each reload, with all that was seen just before it, while there is still a page to do that. */
export class ReloadLog {
  constructor(private readonly parts: ReloadLogParts) {}

  /** One reload is often announced twice: by whoever asks for it, and by the runtime that does it. */
  get isRecorded(): boolean {
    const last = [...this.parts.state.updates.values()].findLast(
      ({ outcome }) => outcome !== 'held' && outcome !== 'ignored',
    );
    return last?.awaitsPage === true;
  }

  reloading(trigger: 'user' | 'server', reason: Reason | undefined): UpdateRecord | undefined {
    const { log, remember } = this.parts;
    const { recorder, aftermath } = log;
    let record: UpdateRecord | undefined;
    if (recorder && trigger === 'server') record = recorder.reload ? undefined : recorder.reloading(reason);
    else if (trigger === 'user' || !this.isRecorded)
      record = bareRecord(log.arrive({ trigger, changed: [] }), 'reload', reason ?? NO_REASON);
    if (!record) return undefined;

    const watched = aftermath?.isWatching && trigger === 'server' ? aftermath : undefined;
    const follows = watched && watched.updateId !== record.id ? { follows: watched.updateId } : {};
    // A save of its own has a cause of its own.
    log.put({ ...record, ...(record.changed.length === 0 && follows), awaitsPage: true });
    if (watched) log.noteSeen(watched.updateId, watched.seeNow());
    remember();
    return log.get(record.id);
  }

  /** A script is reloading the page, and no runtime has announced that. */
  byScript(stack: string): void {
    const { log, locator, remember } = this.parts;
    // A client that reloads where the graph says that it must needs no further explanation.
    if (log.recorder?.expecting('reload').blockers.length) return void this.reloading('server', undefined);
    const ignoredBecause = log.recorder?.ignoredBecause;
    if (ignoredBecause && ignoredBecause.kind !== 'client-ignores')
      return void this.reloading('server', ignoredBecause);

    const cause = { kind: 'script', caller: callerIn(stack), location: null } as const;
    const record = this.reloading('server', cause);
    if (!record) return;
    const describe = (known: CauseOf<'script'>): void => {
      log.amend(record.id, this.describeScriptReload(record, known));
      remember();
    };
    describe(cause);
    // The page may be gone before a source map has arrived, and then the caller's name has to do.
    void guardAsync(async () => describe({ ...cause, location: bestLocation(await locator.frames(stack)) }));
  }

  /** Names the saved files behind the reload under way, if it has named none. */
  identify(modules: string[]): void {
    const { log, state, remember } = this.parts;
    const reload = [...state.updates.values()].findLast(({ awaitsPage }) => awaitsPage);
    const changed = savedFilesOf(state, modules);
    if (!reload || reload.changed.length > 0 || changed.length === 0) return;
    log.amend(reload.id, { trigger: 'save', changed, ...(reload.cause && explained(reload.cause, changed)) });
    remember();
  }

  serverIs(id: string): void {
    const { log, state } = this.parts;
    const reload = log.get(state.info.page?.broughtBy ?? undefined);
    if (reload?.cause?.kind !== 'socket-lost' || reload.cause.server === null) return;
    log.amend(
      reload.id,
      explained({ ...reload.cause, restarted: reload.cause.server !== id }, reload.changed),
    );
  }

  /** The update before it, and its error, are most likely what the user is looking for. */
  private describeScriptReload(record: UpdateRecord, cause: CauseOf<'script'>): Partial<UpdateRecord> {
    const { reason } = explained(cause, []);
    const update = this.parts.log.get(record.follows ?? record.id);
    if (!update || update.changed.length === 0) return { cause, reason };
    const [module = ''] = update.changed;
    const errors = [
      ...update.errors,
      ...observedIn(update, 'error').map(({ message, location }): UpdateError => ({
        action: 'run',
        module,
        message,
        location,
      })),
    ];
    const when = `That was ${update.id === record.id ? 'during' : 'just after'} the update of ${list(update.changed)}`;
    const thrown = errors[0] ? `, which was followed by: ${errors[0].message}` : '.';
    return { cause, changed: update.changed, errors, predicted: 'hot', reason: `${reason} ${when}${thrown}` };
  }
}

function callerIn(stack: string): string {
  const { file, function: name } = parseFrames(stack)[0] ?? {};
  if (!file || !URL.canParse(file) || file.startsWith('pptr:'))
    return 'code without a file, as from the console';
  const path = withoutQuery(file).replace(/^[\w-]+:\/\/[^/]*/, '');
  return name ? `${name} in ${path}` : path;
}
