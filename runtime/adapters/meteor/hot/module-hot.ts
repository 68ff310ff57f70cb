import { list } from '../../../../common/format.ts';
import type { HandlerFacts, ModuleFacts } from '../../../agent/adapter.ts';
import type { AdapterHost } from '../../../agent/host.ts';
import { guard } from '../../../agent/page/guard.ts';
import { type Call, intercept } from '../../../agent/page/intercept.ts';
import { captureStack } from '../../../agent/stacks/capture-stack.ts';
import type { Policy } from '../../../model/records/module-record.ts';
import { pendingHandler } from '../../shared/pending-handler.ts';
import type { GraphModule, ImportGraph } from '../import-graph.ts';
import { type DisposeCallback, type Hot, type HotState, missingMethods, type Module } from '../internals.ts';
import type { RequireHooks } from './require-hooks.ts';

const STUCK =
  'One of its dispose handlers threw. Meteor keeps that handler, so every update fails until the page reloads.';

/** What Meteor does not keep of an instance's calls: who made them, and where. */
interface Calls {
  policySetBy: string | null;
  handlers: HandlerFacts[];
  disposeThrew: boolean;
}

export function missingHotInternals(prototype: Module): string[] {
  const sample: Module = Object.create(prototype);
  const missing = missingMethods('module.hot', sample.hot, [
    'accept',
    'decline',
    'dispose',
    '_canAcceptUpdate',
  ]);
  const state = sample._hotState;
  if (state?._hotAccepts !== null || !Array.isArray(state._disposeHandlers)) missing.push('module._hotState');
  return [...missing, ...missingMethods('module', prototype, ['_reset'])];
}

export function policyOf(module: Module): Policy {
  const accepts = module._hotState?._hotAccepts ?? null;
  if (accepts === null) return 'none';
  return accepts ? 'accept' : 'decline';
}

/** Watches each module's `hot` and its disposal, and answers for the modules that have an override. */
export class ModuleHot {
  /** How many dispose handlers have thrown. */
  failures = 0;
  private readonly calls = new WeakMap<Module, Calls>();
  /** Disposed, and not run since. */
  private readonly disposed = new Set<string>();

  constructor(
    private readonly prototype: Module,
    private readonly graph: ImportGraph,
    private readonly hooks: RequireHooks,
    private readonly host: AdapterHost,
  ) {
    graph.onRun = (node, module) => this.beginRun(node, module);
    intercept(prototype, '_reset', (call) => this.reset(call));
  }

  describe(module: Module): ModuleFacts {
    const calls = this.calls.get(module);
    return {
      policySetBy: calls?.policySetBy ?? null,
      disposeHandlers: calls?.handlers ?? [],
      warnings: calls?.disposeThrew ? [STUCK] : [],
    };
  }

  runHandler(module: Module, handler: HandlerFacts): void {
    const { handlers } = this.calls.get(module) as Calls;
    const pending = (module._hotState as HotState)._disposeHandlers;
    const { run } = handler;
    // What it writes must still reach the next instance, in its turn.
    const written = {};
    pending[pending.indexOf(run)] = (data) => Object.assign(data, written);
    handlers.splice(handlers.indexOf(handler), 1);
    run(written);
  }

  /** After an error Meteor drops the rest of an update, though it has disposed of those modules already. */
  reportStranded(): void {
    const text = `After an error, Meteor disposed of ${list([...this.disposed])} without a re-run. Reload the page.`;
    this.host.status.notify('stranded', this.disposed.size > 0 ? { topic: 'updates', text } : undefined);
  }

  private beginRun(node: GraphModule, module: Module): void {
    this.disposed.delete(node.id);
    this.calls.set(module, { policySetBy: null, handlers: [], disposeThrew: false });
    // The getter on the prototype cannot be replaced, so each module gets one in front of it.
    Object.defineProperty(module, 'hot', {
      configurable: true,
      get: () => {
        const hot = Reflect.get(this.prototype, 'hot', module) as Hot;
        guard(() => this.watch(hot, node, module));
        return hot;
      },
      set: () => {},
    });
  }

  /** Meteor makes a new `hot` for each use. */
  private watch(hot: Hot, { id }: GraphModule, module: Module): void {
    const { accept, decline, dispose, _canAcceptUpdate } = hot;
    const state = module._hotState as HotState;
    const calls = this.calls.get(module) as Calls;
    const isTemplate = id !== module.id;
    const caller = (): string | null => this.hooks.runningFor(module) ?? (isTemplate ? 'Blaze' : null);

    const noteDecision =
      (decide: () => void) =>
      (...args: []): void => {
        const before = state._hotAccepts;
        decide.apply(hot, args);
        if (state._hotAccepts !== before) calls.policySetBy = caller();
        this.host.modules.touch(id);
      };
    hot.accept = noteDecision(accept);
    hot.decline = noteDecision(decline);

    const noteHandler = (run: DisposeCallback): void => {
      dispose.call(hot, run);
      if (typeof run !== 'function') return;
      const registeredBy = caller();
      // Nothing maps a compiled template to a line that the user wrote.
      const site = isTemplate ? null : (guard(() => siteOf(noteHandler, registeredBy !== null)) ?? null);
      calls.handlers.push(pendingHandler(run, registeredBy, site));
      this.host.modules.touch(id);
    };
    hot.dispose = noteHandler;

    hot._canAcceptUpdate = () => {
      const override = this.host.modules.overrides.get(id);
      return override ? override === 'accept' : _canAcceptUpdate.call(hot);
    };
  }

  private reset({ self: module, proceed }: Call): unknown {
    const node = this.graph.nodeOf(module);
    const pending = (module as Module)._hotState?._disposeHandlers ?? [];
    // Only a handler is shown the `data` that the next instance will get.
    let end: (() => void) | undefined;
    pending.unshift((data) => (end = guard(() => this.host.modules.disposing(node.id, { data }))));
    try {
      const result = proceed();
      guard(() => this.noteDisposed(node, end));
      return result;
    } catch (error) {
      guard(() => this.noteThrew(node, module, error));
      throw error;
    } finally {
      pending.shift();
    }
  }

  private noteDisposed(node: GraphModule, end: (() => void) | undefined): void {
    end?.();
    this.disposed.add(node.id);
    this.graph.disposed(node);
  }

  /** The instance lives on, so what it holds is no leak. */
  private noteThrew({ id }: GraphModule, module: Module, error: unknown): void {
    this.failures++;
    Object.assign(this.calls.get(module) ?? {}, { disposeThrew: true });
    this.host.updates.threw('dispose', id, error);
    this.host.modules.touch(id);
  }
}

/** Where `called` was called from. Below a hook's own frame comes an importer, which has no part in the call. */
function siteOf(called: (run: DisposeCallback) => void, fromHook: boolean): Error {
  const lines = captureStack(called).split('\n');
  return Object.assign(new Error(), { stack: (fromHook ? lines.slice(0, 2) : lines).join('\n') });
}
