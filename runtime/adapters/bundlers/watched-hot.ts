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
  /** Or the handler for errors that was given to `accept`. */
  private accepted: boolean | Callback = false;
  private acceptedBy: string | null = null;
  private declined = false;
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
    const invalidate = (this.invalidate = hot.invalidate.bind(hot));
    hot.invalidate = () => {
      this.invalidated = host.updates.invalidated(id);
      if (this.invalidated) invalidate();
    };
    this.watchPolicy();
    this.watchDisposal();
  }

  describe(): Pick<ModuleFacts, 'ownPolicy' | 'policySetBy' | 'disposeHandlers' | 'warnings'> {
    const { accepted, declined, handlers } = this;
    return {
      // Unlike in Meteor, accepting outranks declining.
      ownPolicy: accepted ? 'accept' : declined ? 'decline' : 'none',
      policySetBy: this.acceptedBy,
      disposeHandlers: handlers,
      warnings: this.invalidated ? [invalidatedWarning()] : [],
    };
  }

  /** Makes the next `apply` treat the module as saved. */
  markChanged(): void {
    this.invalidate();
    // Or it would pass over its own `accept()`.
    Reflect.set(this.flags.holder, `${this.flags.prefix}selfInvalidated`, false);
  }

  runHandler(handler: HandlerFacts): void {
    this.removeHandler(handler);
    handler.run((this.earlyData ??= {}));
  }

  private watchPolicy(): void {
    const { id, hot, host, flags } = this;
    const override = (): string | undefined => host.modules.overrides.get(id);
    Object.defineProperties(flags.holder, {
      [`${flags.prefix}selfAccepted`]: {
        get: () => override() !== 'decline' && (this.accepted || override() === 'accept'),
        set: (accepted: boolean | Callback) => {
          this.accepted = accepted;
          this.acceptedBy = isNextRefreshHandler(this.handlers.at(-1)?.run)
            ? FAST_REFRESH
            : integrationOf(accepted);
        },
      },
      [`${flags.prefix}selfDeclined`]: {
        get: () => (override() ? override() === 'decline' : this.declined),
        set: (declined: boolean) => (this.declined = declined),
      },
    });

    const { accept, decline } = hot;
    // The runtime calls a callback that several imports share only once, and tells it by identity.
    const watched = new WeakMap<object, Callback>();
    const watch = (callback: unknown): unknown => {
      if (typeof callback !== 'function') return callback;
      if (!watched.has(callback))
        watched.set(callback, (...args) => reportingErrors(host, 'run', id, () => callback(...args)));
      return watched.get(callback);
    };
    hot.accept = (imports, callback, onError) => {
      host.modules.touch(id);
      accept(imports, watch(callback), onError);
    };
    hot.decline = (imports) => {
      host.modules.touch(id);
      decline(imports);
    };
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
