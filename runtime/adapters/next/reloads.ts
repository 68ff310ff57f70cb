import type { AdapterHost, Reason } from '../../agent/host.ts';
import { listen } from '../../agent/page/natives.ts';
import { onScriptReload } from '../../agent/updates/script-reloads.ts';
import { explainReloadAt, NEXT, readMessage } from '../../libraries/next.ts';
import type { CauseOf } from '../../model/records/cause.ts';

const AFTER_RENDER_ERROR = 'a render has thrown in this page, and after that it takes no update';
const AFTER_FAILURE = 'the update failed';

export function reloadBecause(because: string): CauseOf<'framework-reload'> {
  return { kind: 'framework-reload', framework: NEXT, because };
}

/** Explains the reloads that Next's client makes by itself, and puts off those that must wait. */
export class NextReloads {
  private lastMessage?: MessageEvent;
  /** While an update is handed to the client, which may ask for one reload twice. */
  private delivery?: { threw: boolean; isPutOff?: boolean };
  private owesReload = false;
  private afterBuild?: string;

  constructor(
    private readonly host: AdapterHost,
    private readonly hadRenderError: () => boolean,
  ) {
    onScriptReload((event) => (this.delivery ? this.inUpdate(event, this.delivery) : this.outsideUpdate()));
  }

  watch(socket: WebSocket): void {
    listen(socket, 'message', (event) => (this.lastMessage = event as MessageEvent));
  }

  /** As a clause, if any does. Predictions are told too. */
  whyAnyUpdateReloads(): string | undefined {
    const because = this.hadRenderError() ? AFTER_RENDER_ERROR : undefined;
    this.host.status.report(
      'next',
      because ? [{ kind: 'reloads-on-any-update', framework: NEXT, because }] : [],
    );
    return because;
  }

  /** webpack's client applies a build first, and reloads then. */
  noteBuild(): void {
    this.afterBuild = this.whyAnyUpdateReloads();
  }

  during(deliver: () => void): void {
    this.delivery = { threw: false };
    try {
      deliver();
    } finally {
      this.delivery = undefined;
    }
  }

  noteError(): void {
    if (this.delivery) this.delivery.threw = true;
  }

  /** A failure has been stored with the places of its errors by now, so the page may go. */
  afterUpdate(): void {
    if (!this.owesReload) return;
    this.owesReload = false;
    this.host.updates.reloading(reloadBecause(AFTER_FAILURE));
    location.reload();
  }

  private inUpdate(reload: Event, delivery: NonNullable<NextReloads['delivery']>): void {
    if (delivery.isPutOff === undefined) {
      delivery.isPutOff = true;
      const proceed = (): void => {
        if (this.delivery === delivery) delivery.isPutOff = false;
        else location.reload();
      };
      if (delivery.threw) this.owesReload = true;
      else this.host.updates.reloadUnlessHeld(proceed, this.causeInMessage());
    }
    if (delivery.isPutOff) reload.preventDefault();
  }

  private outsideUpdate(): void {
    const cause = this.causeInMessage() ?? (this.afterBuild && reloadBecause(this.afterBuild));
    if (cause) this.host.updates.reloading(cause);
  }

  /** From the message that the client is handling now, if any. */
  private causeInMessage(): Reason | undefined {
    const { lastMessage } = this;
    const message = lastMessage?.eventPhase === Event.AT_TARGET ? readMessage(lastMessage.data) : undefined;
    const because = message && (this.whyAnyUpdateReloads() ?? explainReloadAt(message));
    return because && reloadBecause(because);
  }
}
