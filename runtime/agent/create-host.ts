import { predictSave } from '../analysis/rules/index.ts';
import { bindScope, runInScope, track } from './effects/ownership.ts';
import type { AdapterHost, Disposal, EffectsHost, ImportsHost, ModulesHost, UpdatesHost } from './host.ts';
import type { InspectedRuntime } from './inspected-runtime.ts';
import { guard } from './page/guard.ts';

/** Routes what an adapter reports to the parts of the agent that deal with it. */
export function createHost(runtime: InspectedRuntime): AdapterHost {
  return {
    status: runtime.status,
    modules: modulesHost(runtime),
    updates: updatesHost(runtime),
    effects: EFFECTS_HOST,
    imports: importsHost(runtime),
  };
}

const EFFECTS_HOST: EffectsHost = {
  track: (effect) => track(effect),
  bindToModule: (callback) => bindScope(callback),
  withoutModule: (work) => runInScope(undefined, work),
};

function modulesHost({ overrides, modules, leaks, log, versions }: InspectedRuntime): ModulesHost {
  const replacing = (id: string): void =>
    guard(() => {
      if (!log.recorder) return;
      versions.replacing(id);
      log.aftermath?.replacing(id);
    });
  const retire = (id: string, { data, leakReason }: Disposal = {}): void =>
    guard(() => leaks.retire(id, data, leakReason));
  return {
    overrides,
    dropped(id, disposal) {
      replacing(id);
      retire(id, disposal);
    },
    touch: (id) => modules.touch(id),
    running(id, resumed = false) {
      const leaveScope = leaks.running(id, resumed);
      const endStep = log.recorder?.beginStep('run', id, resumed);
      if (!endStep) return leaveScope;
      return () => {
        endStep();
        leaveScope();
      };
    },
    disposing(id, disposal) {
      replacing(id);
      const endStep = log.recorder?.beginStep('dispose', id, false);
      return () => {
        endStep?.();
        retire(id, disposal);
      };
    },
  };
}

function updatesHost({
  agent,
  state,
  overrides,
  modules,
  log,
  reloads,
  queue,
}: InspectedRuntime): UpdatesHost {
  return {
    get holding() {
      return agent.holdMode !== 'off';
    },
    async receive(update) {
      const record = await queue.receive(update);
      // A runtime may answer a failure with a reload, and the places of its errors must be stored before that.
      if (record.outcome === 'failed') await log.located();
      return record;
    },
    predict(changed) {
      modules.flush();
      return predictSave(state, changed).outcome;
    },
    identify: (changed, remark) =>
      log.recorder && !log.recorder.reload ? log.identify(changed, remark) : reloads.identify(changed),
    untimed: (id) => log.recorder?.untimed(id),
    offTheClock: (work) => log.recorder?.offTheClock(work) ?? work,
    skip: ({ changed, cause, trail }) => log.skip(changed, cause, trail),
    ignored(cause) {
      if (log.recorder) log.recorder.ignoredBecause = cause;
    },
    observed: (update, observations) => log.addObserved(update, observations),
    reached: (stage, time) => log.reached(stage, time),
    serverIs: (id) => reloads.serverIs(id),
    reloading: (reason) => void reloads.reloading('server', reason),
    reloadUnlessHeld: (reload, reason) => queue.reloadUnlessHeld(reload, reason),
    invalidated(module, message) {
      // A re-run brings no new code, and must neither end in a reload nor reach other tabs.
      const isRerun = log.recorder?.predicted.trigger === 'rerun';
      if (isRerun || overrides.get(module) === 'accept') return false;
      guard(() => log.invalidated({ module, message }));
      return true;
    },
    threw: (action, id, error) => log.recorder?.threw(action, id, error),
  };
}

function importsHost({ agent, writer, reportImportsSoon }: InspectedRuntime): ImportsHost {
  return {
    get watched() {
      return agent.watched;
    },
    changed() {
      if (agent.watched) reportImportsSoon();
    },
    putRows: (table, rows) => writer.put(table, rows),
    replaceRows: (table, rows) => writer.replace(table, rows),
  };
}
