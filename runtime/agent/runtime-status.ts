import type { ModelEvent } from '../model/events.ts';
import type { Notice, RuntimeInfo } from '../model/records/runtime-info.ts';
import type { RuntimeState } from '../model/state.ts';
import { watchEffects } from './effects/watch-effects.ts';
import type { StatusHost } from './host.ts';

/** Keeps a runtime's `info` current, and starts the leak finder once that says that leaks can be found. */
export class RuntimeStatus implements StatusHost {
  private readonly notices = new Map<string, Notice>();

  constructor(
    private readonly state: RuntimeState,
    private readonly emit: (event: ModelEvent) => void,
  ) {
    this.watchEffectsIfUseful();
  }

  update(changes: Partial<RuntimeInfo>): void {
    this.emit({ type: 'runtime', info: { ...this.state.info, ...changes } });
    this.watchEffectsIfUseful();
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

  private watchEffectsIfUseful(): void {
    const { mode, unavailable } = this.state.info;
    if (mode === 'development' && unavailable.leaks === undefined) watchEffects();
  }
}
