import type { Policy } from '../../model/records/module-record.ts';
import type { Instance } from '../loader/instance.ts';
import type { Hot, HotData, RequireHooks } from './hot-api.ts';

export interface PendingHandler {
  id: number;
  run(data: HotData): void;
  registeredBy: string | null;
  /** Its stack says where the handler was registered. */
  site: Error;
}

/** What a `HotState` needs of the registry. */
export interface HotOwner {
  /** The name of the require hooks that are running now, if any. */
  readonly actingHooks: string | null;
  changed(id: string): void;
  /** Returns whether an update is under way that can be passed on. */
  invalidate(id: string): boolean;
  addHooks(hooks: RequireHooks, state: HotState): void;
}

let lastHandlerId = 0;

/** What one instance has asked for through `module.hot`. */
export class HotState {
  readonly handlers: PendingHandler[] = [];
  readonly data: HotData | null;
  /** What the dispose handlers fill. */
  readonly nextData: HotData = {};
  private own: Decision = NO_DECISION;
  private readonly inherited: Decision;

  constructor(
    readonly instance: Instance,
    previous: HotState | undefined,
  ) {
    this.inherited = previous?.decision ?? NO_DECISION;
    // An instance that threw may not have got as far as handing on the state that it was given.
    const unfinished = previous && !previous.instance.module.loaded;
    this.data = unfinished ? { ...previous.data, ...previous.nextData } : (previous?.nextData ?? null);
  }

  /** Until it has run to its end, an instance keeps the last one's policy: so a save can mend a failed update. */
  get decision(): Decision {
    return this.own === NO_DECISION && !this.instance.module.loaded ? this.inherited : this.own;
  }

  createApi(owner: HotOwner): Hot {
    const { id } = this.instance.module;
    const decide = (policy: Policy): void => {
      if (this.own.policy === 'decline' || this.own.policy === policy) return;
      this.own = { policy, setBy: owner.actingHooks };
      owner.changed(id);
    };
    return {
      data: this.data,
      accept: (...ignored: unknown[]) => {
        if (ignored.length > 0)
          console.warn(`[hotscope] ${id}: accept() takes no arguments, and accepts for ${id}.`);
        decide('accept');
      },
      decline: (...refused: unknown[]) => {
        if (refused.length > 0) throw new TypeError('module.hot.decline() takes no arguments');
        decide('decline');
      },
      invalidate: () => {
        if (owner.invalidate(id) && this.own.policy !== 'decline')
          this.own = { policy: 'none', setBy: owner.actingHooks };
      },
      dispose: (run) => {
        if (typeof run !== 'function') throw new TypeError('module.hot.dispose() needs a function');
        this.handlers.push({ id: ++lastHandlerId, run, registeredBy: owner.actingHooks, site: new Error() });
        owner.changed(id);
      },
      onRequire: (hooks) => {
        if (typeof (hooks?.before ?? hooks?.after) !== 'function') {
          throw new TypeError('module.hot.onRequire() needs an object with a before or an after function');
        }
        owner.addHooks(hooks as RequireHooks, this);
      },
    };
  }
}

interface Decision {
  policy: Policy;
  setBy: string | null;
}

const NO_DECISION: Decision = { policy: 'none', setBy: null };
