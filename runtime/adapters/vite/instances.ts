import type { HandlerFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guardAsync } from '../../agent/page/guard.ts';
import { readExports } from '../../agent/read-exports.ts';
import { refusedExportsInVite } from '../../libraries/react-refresh.ts';
import type { ModuleRecord } from '../../model/records/module-record.ts';
import { EvaluationTracker } from '../bundlers/evaluation-tracker.ts';
import type { RefreshCheck } from './compiled-code.ts';
import { watchContext } from './hot-context.ts';
import type { HotContext } from './vite-client.ts';

const HANDLER_SKIPPED =
  'Vite did not call its dispose handler: it calls only that of the module that accepts an update.';

/** What this page knows of one module, across its runs. */
export interface Instance {
  runs: number;
  /** False once Vite has pruned it. */
  live: boolean;
  failed: boolean;
  hot?: HotContext;
  /** Vite keeps it until a later run registers another. */
  handler?: HandlerFacts & { fromRun: number };
  /** The exports for which React Fast Refresh will invalidate it; empty if that is because it has none. */
  refreshRefuses?: ModuleRecord['refreshRefuses'];
  /** The address under which this run was fetched. */
  address?: string;
  /** Set when the run has ended, since until then the import would not settle. */
  importSelf?(): Promise<object>;
  /** Whether it called accept() while it ran. */
  hasAccepted?: boolean;
  /** Whether its callback for its own updates calls `invalidate()` whatever it is given. */
  alwaysInvalidates?: boolean;
  /** The ids or URLs whose next instance an accept() callback of this run is given. */
  takesNext: Set<string>;
  /** About the latest run. */
  warnings: Set<string>;
}

export interface InstanceListener {
  onStarted(id: string, earlier: Instance | undefined): void;
  /** Returns whether the call may reach Vite. */
  onInvalidate(id: string, message?: string): boolean;
}

/** Follows the runs of a Vite app's modules, and their use of `import.meta.hot`. */
export class Instances {
  readonly all = new Map<string, Instance>();
  /** The module that started last, if it has not reached its end: it has thrown, or it awaits. */
  unfinished?: string;
  private readonly selfImports = new Map<string, Instance['importSelf']>();
  private readonly evaluation: EvaluationTracker;

  constructor(
    private readonly host: AdapterHost,
    private readonly listener: InstanceListener,
  ) {
    this.evaluation = new EvaluationTracker(host);
  }

  /** `hot` is the context that Vite made for this run, which only a module that mentions it has. */
  start(
    id: string,
    hot: HotContext | undefined,
    address?: string,
    importSelf?: Instance['importSelf'],
  ): void {
    this.evaluation.close();
    const earlier = this.all.get(id);
    const { runs = 0, handler, hot: earlierHot } = earlier ?? {};
    if (runs > 0)
      this.host.modules.dropped(id, { data: earlierHot?.data, leakReason: handler && HANDLER_SKIPPED });
    const instance = {
      runs: runs + 1,
      live: true,
      failed: false,
      hot,
      handler,
      address,
      warnings: new Set<string>(),
      takesNext: new Set<string>(),
    };
    this.selfImports.set(id, importSelf);
    this.all.set(id, instance);
    if (hot)
      watchContext(this.host, hot, {
        id,
        instance,
        latest: () => this.all.get(id),
        isRunning: () => this.unfinished === id,
        onInvalidate: (message) => this.listener.onInvalidate(id, message),
      });
    this.listener.onStarted(id, earlier);
    this.host.modules.touch(id);

    this.unfinished = id;
    this.evaluation.begin(id);
  }

  end(id: string, refreshCheck?: RefreshCheck, exports?: object): void {
    if (this.unfinished === id) {
      this.unfinished = undefined;
      this.evaluation.close();
    }
    const instance = this.all.get(id);
    if (!instance) return;
    instance.importSelf = this.selfImports.get(id);
    if (!refreshCheck) return;
    // In a cycle, some of what it re-exports cannot be read yet.
    void guardAsync(async () => {
      const namespace = await (exports ?? instance.importSelf?.().catch(() => undefined));
      if (namespace && this.all.get(id) === instance) this.checkRefresh(id, namespace, refreshCheck);
    });
  }

  /** In place of `end`, where the namespace can be had only later. */
  exported(id: string, namespace: object, refreshCheck: RefreshCheck | undefined): void {
    (this.all.get(id) as Instance).importSelf = async () => namespace;
    if (refreshCheck) this.checkRefresh(id, namespace, refreshCheck);
    else this.host.modules.touch(id);
  }

  get isEvaluating(): boolean {
    return this.evaluation.isOpen;
  }

  /** Its top-level code goes on, after other code has run. */
  resume(id: string): void {
    this.evaluation.begin(id, true);
  }

  pause(): void {
    this.unfinished = undefined;
    this.evaluation.close();
  }

  fail(id: string, error: unknown): void {
    this.markFailed(id);
    this.host.updates.threw('run', id, error);
  }

  /** For a failure that is no update's. */
  markFailed(id: string): void {
    const instance = this.all.get(id);
    if (instance) instance.failed = true;
    this.host.modules.touch(id);
  }

  prune(id: string): void {
    const instance = this.all.get(id);
    if (instance) instance.live = false;
    this.host.modules.dropped(id);
  }

  async runHandler(id: string, { run }: HandlerFacts): Promise<void> {
    const instance = this.all.get(id) as Instance;
    instance.handler = undefined;
    await run(instance.hot?.data as object);
  }

  private checkRefresh(id: string, exports: object, check: RefreshCheck): void {
    const ignored = [...check.ignored, ...ignoredByRefresh(check.id)];
    (this.all.get(id) as Instance).refreshRefuses = refusedExportsInVite([...readExports(exports)], ignored);
    this.host.modules.touch(id);
  }
}

/** A router tells Fast Refresh of the exports that it updates itself. */
function ignoredByRefresh(id: string | undefined): string[] {
  const ask = Reflect.get(window, '__getReactRefreshIgnoredExports');
  return (typeof ask === 'function' && id !== undefined && ask({ id })) || [];
}
