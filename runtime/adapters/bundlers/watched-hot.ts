import type { HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { isNextRefreshHandler } from '../../libraries/next.ts';
import { FAST_REFRESH } from '../../model/fast-refresh.ts';
import { isScript } from '../../model/records/module-record.ts';
import { pendingHandler } from '../shared/pending-handler.ts';
import { invalidatedWarning } from '../shared/wording.ts';
import type { Callback, HotFlags, ModuleHot } from './module-hot.ts';
import { reportingErrors } from './reporting-errors.ts';

/** The refresh plugins of both bundlers give their callbacks these names. */
const REFRESH_CALLBACKS = new Set(['hotErrorHandler', 'hotDisposeCallback']);

export interface HotListener {
  /** Returns whether the error may reach the runtime. */
  onDisposeError(): boolean;
  onDisposed(): void;
}

/** The `module.hot` of one instance: it reports what the module asks for, and shows the runtime any override instead. */
export class WatchedHot<Hot extends ModuleHot = ModuleHot> {
  /** The runtime's own flags, until an override takes their place. */
  private own: HotFlags;
  private acceptedBy: string | null = null;
  private callbacks?: WeakMap<object, Callback>;
  private handlers: HandlerFacts[] = [];
  private invalidated = false;
  /** What handlers that the user ran early have left for the next instance. */
  private earlyData?: object;
  private readonly invalidate: () => void;

  constructor(
    private readonly id: string,
    readonly hot: Hot,
    private readonly flags: HotFlags,
    private readonly host: AdapterHost,
    private readonly listener: HotListener,
  ) {
    this.own = flags;
    this.invalidate = hot.invalidate;
    hot.invalidate = () => {
      this.invalidated = host.updates.invalidated(id);
      if (this.invalidated) this.invalidate.call(hot);
    };
    this.watchPolicy();
    this.watchDisposal();
    if (host.modules.overrides.has(id)) this.showOverrides();
  }

  describe(): Pick<ModuleFacts, 'ownPolicy' | 'policySetBy' | 'disposeHandlers' | 'warnings'> {
    return {
      // Unlike in Meteor, accepting outranks declining.
      ownPolicy: this.asked('selfAccepted') ? 'accept' : this.asked('selfDeclined') ? 'decline' : 'none',
      policySetBy: this.acceptedBy,
      disposeHandlers: this.handlers,
      warnings: this.invalidated ? [invalidatedWarning()] : [],
    };
  }

  /** Makes the next `apply` treat the module as saved. */
  markChanged(): void {
    this.invalidate.call(this.hot);
    // Or it would pass over its own `accept()`.
    Reflect.set(this.flags.holder, `${this.flags.prefix}selfInvalidated`, false);
  }

  runHandler(handler: HandlerFacts): void {
    this.removeHandler(handler);
    handler.run((this.earlyData ??= {}));
  }

  /** Call it once the module has an override. For every module, these accessors would slow the app's start. */
  showOverrides(): void {
    const { holder, prefix } = this.flags;
    if (this.own !== this.flags) return;
    const own = { selfAccepted: this.asked('selfAccepted'), selfDeclined: this.asked('selfDeclined') };
    this.own = { holder: own, prefix: '' };
    const override = (): string | undefined => this.host.modules.overrides.get(this.id);
    Object.defineProperties(holder, {
      [`${prefix}selfAccepted`]: {
        get: () => override() !== 'decline' && (own.selfAccepted || override() === 'accept'),
        set: (accepted: unknown) => (own.selfAccepted = accepted),
      },
      [`${prefix}selfDeclined`]: {
        get: () => (override() ? override() === 'decline' : own.selfDeclined),
        set: (declined: unknown) => (own.selfDeclined = declined),
      },
    });
  }

  /** `selfAccepted` may be the handler for errors that was given to `accept`. */
  private asked(flag: 'selfAccepted' | 'selfDeclined'): unknown {
    return Reflect.get(this.own.holder, this.own.prefix + flag);
  }

  private watchPolicy(): void {
    const { id, hot, host } = this;
    const { accept, decline } = hot;
    hot.accept = (imports, callback, onError) => {
      host.modules.touch(id);
      accept(imports, this.watchCallback(callback), onError);
      if (imports === undefined || typeof imports === 'function')
        this.acceptedBy = isNextRefreshHandler(this.handlers.at(-1)?.run)
          ? FAST_REFRESH
          : integrationOf(imports);
    };
    hot.decline = (imports) => {
      host.modules.touch(id);
      decline(imports);
    };
  }

  /** The runtime calls a callback that several imports share only once, and tells it by identity. */
  private watchCallback(callback: unknown): unknown {
    if (typeof callback !== 'function') return callback;
    const watched = (this.callbacks ??= new WeakMap());
    if (!watched.has(callback))
      watched.set(callback, (...args: unknown[]) =>
        reportingErrors(this.host, 'run', this.id, () => callback(...args)),
      );
    return watched.get(callback);
  }

  /** The runtime gets one handler of ours, which calls the module's. */
  private watchDisposal(): void {
    const { id, hot, host } = this;
    hot.dispose((data) => this.dispose(Object.assign(data as object, this.earlyData)));
    hot.dispose = hot.addDisposeHandler = (run) => {
      const integration = isNextRefreshHandler(run) ? FAST_REFRESH : integrationOf(run);
      // No line of the user's stands behind these, and their stacks would lead to a wrong one.
      const hasNoSite = isNextRefreshHandler(run) || !isScript(id);
      this.handlers.push(pendingHandler(run, integration, hasNoSite ? null : undefined));
      host.modules.touch(id);
    };
    hot.removeDisposeHandler = (run) =>
      this.removeHandler(this.handlers.find((handler) => handler.run === run));
  }

  private removeHandler(handler: HandlerFacts | undefined): void {
    this.handlers = this.handlers.filter((other) => other !== handler);
    this.host.modules.touch(this.id);
  }

  private dispose(data: object): void {
    const { id, host, listener } = this;
    const end = host.modules.disposing(id, { data });
    try {
      for (const { run } of this.handlers) {
        try {
          reportingErrors(host, 'dispose', id, () => run(data));
        } catch (error) {
          if (listener.onDisposeError()) throw error;
        }
      }
      guard(() => listener.onDisposed());
    } finally {
      end();
    }
  }
}

function integrationOf(callback: unknown): string | null {
  return typeof callback === 'function' && REFRESH_CALLBACKS.has(callback.name) ? FAST_REFRESH : null;
}
