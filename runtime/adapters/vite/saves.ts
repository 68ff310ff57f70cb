import type { AdapterHost } from '../../agent/host.ts';
import { natives } from '../../agent/page/natives.ts';
import type { Cause } from '../../model/records/cause.ts';
import type { Save, SaveNews } from './protocol.ts';

/** A restart starts a second server before it closes the first, which takes as long as a start does. */
const RESTART_MS = 60_000;
const JUST_BEFORE_MS = 3000;

/** What the plugin says of saved files, modules or not. */
export class Saves {
  last?: Save & { restarts: boolean };
  private lostAfter?: Saves['last'];

  constructor(
    private readonly host: AdapterHost,
    private readonly server: string | null,
  ) {
    if (server !== null) host.updates.serverIs(server);
  }

  take(news: SaveNews): void {
    if (news.type === 'saved') this.last = news;
    else if (news.type === 'missed') this.host.status.report('missed saves', news.facts);
    else this.host.updates.skip({ changed: [news.id], cause: news.cause, trail: { saved: news.savedAt } });
  }

  get isJustNow(): boolean {
    return this.last !== undefined && natives.epochNow() - this.last.savedAt < JUST_BEFORE_MS;
  }

  socketLost(): void {
    const { last } = this;
    const isRestarting = last?.restarts && natives.epochNow() - last.savedAt < RESTART_MS;
    this.lostAfter = isRestarting || this.isJustNow ? last : undefined;
  }

  /** Why the socket was lost, as far as this page can know. */
  explainLoss(): { cause: Cause; save?: Save } {
    const save = this.lostAfter;
    if (save?.restarts) return { cause: { kind: 'config-file', restarts: true }, save };
    return { cause: { kind: 'socket-lost', server: this.server, restarted: null }, save };
  }
}
