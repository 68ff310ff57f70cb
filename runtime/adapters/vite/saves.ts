import type { AdapterHost } from '../../agent/host.ts';
import { natives } from '../../agent/page/natives.ts';
import { hasFetched } from '../../agent/page/resource-log.ts';
import type { Cause } from '../../model/records/cause.ts';
import type { Save, SaveNews } from './protocol.ts';

/** A restart starts a second server before it closes the first, which takes as long as a start does. */
const RESTART_MS = 60_000;
const JUST_BEFORE_MS = 3000;
const KEPT_SAVES = 50;

/** What the plugin says of saved files, modules or not. */
export class Saves {
  last?: Save & { restarts: boolean };
  private recent: Save[] = [];
  private lostAfter?: Saves['last'];

  constructor(
    private readonly host: AdapterHost,
    private readonly root: URL,
    private readonly server: string | null,
  ) {
    if (server !== null) host.updates.serverIs(server);
  }

  take(news: SaveNews): void {
    if (news.type === 'saved') this.recent = [...this.recent.slice(1 - KEPT_SAVES), (this.last = news)];
    else if (news.type === 'missed') this.host.status.report('missed saves', news.facts);
    else this.skip(news);
  }

  /** The save of this file on the server's disk. */
  of(file: string): Save | undefined {
    return this.recent.findLast(({ id }) => file.endsWith(id.replace(/^(\/\.\.)+/, '')));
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

  private skip({ id, savedAt, cause, url: path }: Extract<SaveNews, { type: 'skipped' }>): void {
    const isPlain =
      cause.kind === 'unused-file' && path !== undefined && hasFetched(new URL(path, this.root).href);
    this.host.updates.skip({
      changed: [id],
      cause: isPlain ? { kind: 'plain-file', path } : cause,
      trail: { saved: savedAt },
    });
  }
}
