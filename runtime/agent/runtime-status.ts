import { isDeepEqual } from '../../common/is-deep-equal.ts';
import type { ModelEvent } from '../model/events.ts';
import type { PageFact } from '../model/records/page-fact.ts';
import type { Notice, RuntimeInfo } from '../model/records/runtime-info.ts';
import type { RuntimeState } from '../model/state.ts';
import type { StatusHost } from './host.ts';
import { watchPage } from './watch-page.ts';

/** Keeps a runtime's `info` current, and starts watching the page once that says that modules are replaced. */
export class RuntimeStatus implements StatusHost {
  private readonly notices = new Map<string, Notice>();
  private readonly facts = new Map<string, PageFact[]>();

  constructor(
    private readonly state: RuntimeState,
    private readonly emit: (event: ModelEvent) => void,
  ) {
    this.watchPageIfUseful();
  }

  update(changes: Partial<RuntimeInfo>): void {
    this.emit({ type: 'runtime', info: { ...this.state.info, ...changes } });
    this.watchPageIfUseful();
  }

  serverConnected(connected: boolean): void {
    this.update({ server: connected ? 'connected' : 'disconnected' });
  }

  notify(key: string, notice: Notice | undefined): void {
    const earlier = this.notices.get(key);
    if (notice?.text === earlier?.text) return;
    if (notice) this.notices.set(key, notice);
    else this.notices.delete(key);
    const others = this.state.info.notices.filter((shown) => shown !== earlier);
    this.update({ notices: others.concat(notice ?? []) });
  }

  report(key: string, facts: PageFact[]): void {
    if (isDeepEqual(facts, this.facts.get(key) ?? [])) return;
    this.facts.set(key, facts);
    this.update({ facts: [...this.facts.values()].flat() });
  }

  private watchPageIfUseful(): void {
    const { mode, unavailable } = this.state.info;
    if (mode === 'development' && unavailable.leaks === undefined) watchPage();
  }
}
