import type { AdapterHost, IncomingUpdate } from '../../agent/host.ts';
import { reportFault } from '../../agent/page/guard.ts';
import { listen, natives } from '../../agent/page/natives.ts';
import { interceptMessages, onSocket } from '../../agent/page/sockets.ts';
import {
  isNextSocket,
  NEXT,
  type NextMessage,
  readMessage,
  refreshFor,
  reloadAskedBy,
} from '../../libraries/next.ts';
import type { HandledBy } from '../../model/records/handled-by.ts';
import { NextReloads, reloadBecause } from './reloads.ts';

/** `built` ends every build. This is for a change that the server tells of outside one. */
const BUILD_PATIENCE_MS = 1000;

/** What a message means for the page. */
export type Change =
  | { kind: 'modules'; changed: string[]; beforeApply(): void }
  | { kind: 'reload'; because: string }
  /** `files` resolves to those that changed, as far as that can be found out. */
  | { kind: 'handled'; what: HandledBy['what']; files?: Promise<string[]> };

/** What the bundler's adapter knows of Next's messages. */
export interface NextBundler {
  /** Undefined for a message that is not the bundler's, or that changes nothing. */
  changeIn?(message: NextMessage): Change | undefined;
  /** Whether the bundler will fetch and record an update when its client hears of this build. */
  followsBuild?(built: NextMessage): boolean;
  onBuildEnd?(message: NextMessage): void;
  /** The exports of the module that `NEXT_ERROR_STATE` matches. */
  errorState(): unknown;
}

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
  readonly reloads: NextReloads;
  private save?: Save;
  private deliver: (data: unknown) => void = () => {};

  constructor(
    private readonly host: AdapterHost,
    private readonly bundler: NextBundler,
    onConnect?: (socket: WebSocket) => void,
  ) {
    this.reloads = new NextReloads(host, () => bundler.errorState());
    onSocket((socket) => {
      if (!isNextSocket(socket.url)) return;
      this.reloads.watch(socket);
      this.deliver = interceptMessages(socket, (data) => this.take(data));
      listen(socket, 'close', () => this.endSave());
      onConnect?.(socket);
    });
  }

  /** Returns whether the message is ours to deliver. */
  private take(data: unknown): boolean {
    const message = readMessage(data);
    if (!message) return false;
    if (message.type === 'built' || message.type === 'sync') {
      this.endSave(this.bundler.followsBuild?.(message));
      this.bundler.onBuildEnd?.(message);
    }
    const change = this.bundler.changeIn?.(message) ?? changeIn(message);
    if (!change) return false;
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
  private endSave(modulesFollow = false): void {
    const { save } = this;
    this.save = undefined;
    if (save?.state !== 'unrecorded' || (modulesFollow && save.waiting.length === 0)) return;
    const server = save.handled.find(({ what }) => what !== 'styles');
    const handledBy = { kind: 'framework', framework: NEXT, what: server?.what ?? 'styles' } as const;
    this.record(save, { trigger: 'save', changed: [], handledBy });
  }

  private record(save: Save, arrival: Omit<IncomingUpdate, 'apply'>, beforeApply?: () => void): void {
    const { updates } = this.host;
    const apply = async (): Promise<void> => {
      save.state = 'applied';
      beforeApply?.();
      this.reloads.during(() => save.waiting.splice(0).forEach((data) => this.deliver(data)));
      if (arrival.handledBy) updates.identify(await updates.offTheClock(savedFilesIn(save.handled)));
    };
    save.state = 'queued';
    updates
      .receive({ ...arrival, trail: { sent: natives.epochNow() }, apply })
      .then(() => this.reloads.afterUpdate())
      .catch(reportFault);
  }
}

function changeIn(message: NextMessage): Change | undefined {
  const [because, what] = [reloadAskedBy(message), refreshFor(message)];
  if (because !== undefined) return { kind: 'reload', because };
  return what && { kind: 'handled', what };
}

/** Tailwind builds its stylesheet again when a server component is saved. Only a CSS module does the reverse. */
async function savedFilesIn(changes: Handled[]): Promise<string[]> {
  const files = [...new Set((await Promise.all(changes.map((change) => change.files ?? []))).flat())];
  const isStylesAlone = changes.every(({ what }) => what === 'styles');
  return isStylesAlone ? files : files.filter((id) => !/(?<!\.module)\.(css|s[ac]ss)$/.test(id));
}
