import type { AdapterHost, IncomingUpdate } from '../../agent/host.ts';
import { reportFault } from '../../agent/page/guard.ts';
import { natives } from '../../agent/page/natives.ts';
import { interceptMessages, onSocket } from '../../agent/page/sockets.ts';
import {
  changesDocument,
  isNextSocket,
  NEXT,
  type NextMessage,
  nextVersion,
  readMessage,
  refreshFor,
  reloadAskedBy,
} from '../../libraries/next.ts';
import type { CauseOf } from '../../model/records/cause.ts';
import { CompileErrors } from './compile-errors.ts';
import type { Change, NextBundler } from './next-bundler.ts';
import { type NextReloads, reloadBecause } from './reloads.ts';
import type { ServerFiles } from './server-files.ts';

/** `built` ends every build. This is for a change that the server tells of outside one. */
const BUILD_PATIENCE_MS = 1000;

type Handled = Extract<Change, { kind: 'handled' }>;

/** The messages that one save has brought so far. */
interface Save {
  /** Those that the page has not had. */
  waiting: unknown[];
  handled: Handled[];
  /** Whether it has a record, and whether that is still waiting its turn. */
  state: 'unrecorded' | 'queued' | 'applied';
}

/**
 * Stands between Next's socket and its client. One save can bring new modules, new styles and word of new server code,
 * each in a message of its own, and gets one record.
 */
export class NextClient {
  private readonly errors: CompileErrors;
  private save?: Save;
  private hash?: string;
  private deliver: (data: unknown) => void = () => {};

  constructor(
    private readonly host: AdapterHost,
    private readonly bundler: NextBundler,
    private readonly reloads: NextReloads,
    private readonly serverFiles: ServerFiles,
  ) {
    this.errors = new CompileErrors(host, bundler);
    onSocket((socket) => {
      if (!isNextSocket(socket.url)) return;
      host.status.update({ label: `${bundler.label} in ${NEXT} ${nextVersion() ?? ''}`.trim() });
      reloads.watch(socket);
      this.deliver = interceptMessages(socket, (data) => this.take(data));
      bundler.onSocket?.(socket);
    });
  }

  /** Returns whether the message is ours to deliver. */
  private take(data: unknown): boolean {
    const message = readMessage(data);
    if (!message) return false;
    if (message.type === 'built' || message.type === 'sync') return this.takeBuild(message, data);
    const change = this.bundler.changeIn?.(message) ?? this.changeIn(message);
    return change !== undefined && this.takeChange(change, data);
  }

  private changeIn(message: NextMessage): Change | undefined {
    const [because, what] = [reloadAskedBy(message), refreshFor(message)];
    if (because !== undefined) return { kind: 'reload', because };
    return (
      what && {
        kind: 'handled',
        what,
        files: this.serverFiles.changed(),
        changesDocument: changesDocument(message),
      }
    );
  }

  private takeBuild(message: NextMessage, data: unknown): boolean {
    const { type, hash = '', errors = [] } = message;
    const { bundler, reloads } = this;
    const isForBundler = bundler.onBuild !== undefined && type === 'built' && errors.length === 0;
    // With the same hash, only the server's code has changed.
    const save =
      isForBundler && hash !== this.hash && this.save?.state === 'unrecorded' ? this.save : undefined;
    if (errors.length === 0) this.hash = hash;
    if (save) this.save = undefined;
    else this.endSave();
    this.errors.note(message);
    if (!isForBundler) return false;

    const deliver = (): void => {
      reloads.noteBuild();
      for (const each of [...(save?.waiting ?? []), data]) this.deliver(each);
    };
    bundler.onBuild?.({
      hash,
      deliver,
      besides: save && { handledBy: handlingOf(save), files: savedFilesIn(save.handled) },
    });
    return true;
  }

  private takeChange(change: Change, data: unknown): boolean {
    const save = this.save ?? this.beginSave();
    const because = change.kind === 'reload' ? change.because : this.reloads.whyAnyUpdateReloads();
    if (change.kind === 'handled' && (because === undefined || save.state !== 'unrecorded')) {
      save.handled.push(change);
      const mustWait = save.state === 'queued' || (save.state === 'unrecorded' && this.host.updates.holding);
      if (mustWait) save.waiting.push(data);
      return mustWait;
    }
    const own = save.state === 'unrecorded' ? save : this.beginSave();
    own.waiting.push(data);
    const changed = change.kind === 'modules' ? change.changed : [];
    const trigger = change.kind === 'reload' ? 'server' : 'save';
    this.record(
      own,
      { trigger, changed, reloadReason: because && reloadBecause(because) },
      change.kind === 'modules' ? change.beforeApply : undefined,
    );
    return true;
  }

  private beginSave(): Save {
    const save = (this.save = { waiting: [], handled: [], state: 'unrecorded' });
    natives.setTimeout(() => this.save === save && this.endSave(), BUILD_PATIENCE_MS);
    return save;
  }

  /** Only now is it known that a save has brought no modules. */
  private endSave(): void {
    const { save } = this;
    this.save = undefined;
    if (save?.state === 'unrecorded')
      this.record(save, { trigger: 'save', changed: [], handledBy: handlingOf(save) });
  }

  private record(save: Save, arrival: Omit<IncomingUpdate, 'apply'>, beforeApply?: () => void): void {
    const { updates } = this.host;
    const apply = async (): Promise<void> => {
      save.state = 'applied';
      beforeApply?.();
      this.reloads.during(() => save.waiting.splice(0).forEach((data) => this.deliver(data)));
      if (!arrival.handledBy) return;
      const saved = await updates.offTheClock(savedFilesIn(save.handled));
      updates.identify(saved);
      // A file that a page imports too reaches it with its data.
      const isOnlyDocument = saved.every((id) => id.includes('/_document.'));
      if (isOnlyDocument && save.handled.some((change) => change.changesDocument))
        updates.ignored({ kind: 'document-kept' });
    };
    save.state = 'queued';
    updates
      .receive({ ...arrival, trail: { sent: natives.epochNow() }, apply })
      .then(() => this.reloads.afterUpdate())
      .catch(reportFault);
  }
}

function handlingOf({ handled }: Save): CauseOf<'framework'> {
  return {
    kind: 'framework',
    framework: NEXT,
    what: handled.find(({ what }) => what !== 'styles')?.what ?? 'styles',
  };
}

/** Tailwind builds its stylesheet again when a server component is saved. Only a CSS module does the reverse. */
async function savedFilesIn(changes: Handled[]): Promise<string[]> {
  const files = [...new Set((await Promise.all(changes.map((change) => change.files ?? []))).flat())];
  const isStylesAlone = changes.every(({ what }) => what === 'styles');
  return isStylesAlone ? files : files.filter((id) => !/(?<!\.module)\.(css|s[ac]ss)$/.test(id));
}
