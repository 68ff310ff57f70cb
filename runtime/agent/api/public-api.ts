import { isPart, partsOf } from '../../analysis/files.ts';
import type { Cut } from '../../analysis/hotspots/cuts.ts';
import { cutsOf } from '../../analysis/hotspots/index.ts';
import { problemsOf } from '../../analysis/problems.ts';
import { outlookOf } from '../../analysis/save-outlook.ts';
import type { ModuleRecord, Override, Policy } from '../../model/records/module-record.ts';
import type { Problem } from '../../model/records/problem.ts';
import type { RuntimeKind } from '../../model/records/runtime-info.ts';
import type { Blocker, HoldMode, PredictedOutcome, UpdateRecord } from '../../model/records/update-record.ts';
import { type RuntimeSnapshot, snapshotRuntime } from '../../model/snapshot.ts';
import type { RuntimeState } from '../../model/state.ts';
import type { Agent } from '../agent.ts';
import type { InspectedRuntime } from '../inspected-runtime.ts';
import { findModule, type FoundModule } from './find-module.ts';

export interface Update extends UpdateRecord {
  /** Import chains, from a changed module up to the entry or the decliner. */
  blockedBy: string[][];
}

export interface Module extends ModuleRecord {
  /** The one in force: an override, or else the module's own. */
  policy: Policy;
  /** The further modules that are built from its file. */
  parts?: Module[];
}

export interface Runtime extends RuntimeSnapshot {
  kind: RuntimeKind;
  /** One for each file. */
  modules: Module[];
  updates: Update[];
  /** Those that are not mended yet, worst first. */
  problems: Problem[];
  /** The imports without which the most saves would be hot, most first. */
  cuts: Cut[];
}

export interface SavePrediction {
  /** An `ignored` save neither updates nor reloads this page. */
  outcome: PredictedOutcome;
  reruns: string[];
  blockedBy: string[][];
  /** Why, and then each of the warnings. */
  reason: string;
  /** What may go wrong although the outcome holds. */
  warnings: string[];
}

/** `__HOTSCOPE__`: for the console, Playwright and tests. It takes the same path as the panel's buttons. */
export interface HotscopeApi {
  snapshot(): Promise<{ hold: HoldMode; runtimes: Runtime[] }>;
  force(id: string, policy: Override | null): Promise<void>;
  reload(): Promise<void>;
  predict(...changed: string[]): Promise<SavePrediction>;
  /** `false` applies what was held, in order. `'reloads'` holds only from an update that would reload. */
  hold(on: boolean | 'reloads'): Promise<void>;
  /** As if the file were saved unchanged. It never reloads: it then does nothing, and the outcome says `reload`. */
  rerun(id: string): Promise<Update>;
}

const HOLD_MODES = new Map<unknown, HoldMode>([
  [true, 'all'],
  [false, 'off'],
  ['reloads', 'reloads'],
]);

export function createPublicApi(agent: Agent): HotscopeApi {
  return {
    async snapshot() {
      agent.probe();
      await agent.settle();
      return structuredClone({
        hold: agent.state.hold,
        runtimes: [...agent.state.runtimes.values()].map(toRuntime),
      });
    },
    async force(name, policy) {
      if (policy !== 'accept' && policy !== 'decline' && policy !== null) {
        throw new TypeError(`The policy must be 'accept', 'decline' or null, not ${String(policy)}.`);
      }
      await agent.catchUp();
      const { runtime, id } = moduleNamed(agent, name);
      await agent.execute({ type: 'force', runtime: runtime.state.info.id, module: id, policy });
    },
    async reload() {
      await agent.execute({
        type: 'reload',
        runtime: (allRuntimes(agent)[0] as InspectedRuntime).state.info.id,
      });
    },
    async predict(...changed) {
      await agent.catchUp();
      await Promise.all([...agent.runtimes.values()].map(({ modules }) => modules.settleConduct()));
      const owners = Map.groupBy(
        changed.map((name) => moduleNamed(agent, name)),
        ({ runtime }) => runtime,
      );
      if (owners.size === 0) throw new TypeError('predict() needs the id of at least one module.');
      return [...owners]
        .map(([{ state }, found]) =>
          predictIn(
            state,
            found.map(({ id }) => id),
          ),
        )
        .reduce(worseOf);
    },
    async hold(on) {
      const mode = HOLD_MODES.get(on);
      if (!mode) throw new TypeError(`hold() takes true, false or 'reloads', not ${String(on)}.`);
      await agent.execute({ type: 'hold', mode });
    },
    async rerun(name) {
      await agent.catchUp();
      const { runtime, id } = moduleNamed(agent, name);
      const record = await agent.execute({ type: 'rerun', runtime: runtime.state.info.id, module: id });
      return structuredClone(toUpdate(record as UpdateRecord));
    },
  };
}

function allRuntimes(agent: Agent): InspectedRuntime[] {
  agent.probe();
  if (agent.runtimes.size === 0) throw new Error('Hotscope has found no module runtime in this page.');
  return [...agent.runtimes.values()];
}

function moduleNamed(agent: Agent, name: unknown): FoundModule {
  return findModule(allRuntimes(agent), String(name));
}

function predictIn(state: RuntimeState, changed: string[]): SavePrediction {
  const unavailable = state.info.unavailable.updates;
  if (unavailable !== undefined) throw new Error(unavailable);
  const { outcome, reruns, blockers, reason, warnings } = outlookOf(state, changed);
  return {
    outcome,
    reruns,
    blockedBy: chainsOf(blockers),
    reason: [reason, ...warnings].join(' '),
    warnings,
  };
}

/** For a save that reaches two runtimes. */
function worseOf(a: SavePrediction, b: SavePrediction): SavePrediction {
  if (a.outcome !== b.outcome) return a.outcome === 'reload' || b.outcome === 'ignored' ? a : b;
  return {
    ...a,
    reruns: [...a.reruns, ...b.reruns],
    blockedBy: [...a.blockedBy, ...b.blockedBy],
    warnings: [...a.warnings, ...b.warnings],
  };
}

function toRuntime(state: RuntimeState): Runtime {
  const snapshot = snapshotRuntime(state);
  return {
    ...snapshot,
    kind: state.info.kind,
    modules: toModules(
      state,
      snapshot.modules.filter((module) => !isPart(state, module)),
    ),
    updates: snapshot.updates.map(toUpdate),
    problems: problemsOf(state),
    cuts: cutsOf(state),
  };
}

function toModules(state: RuntimeState, records: ModuleRecord[]): Module[] {
  return records
    .filter(({ runs }) => runs > 0)
    .map((module) => ({
      ...module,
      policy: state.overrides.get(module.id)?.policy ?? module.ownPolicy,
      ...(state.parts.has(module.id) && { parts: toModules(state, partsOf(state, module.id)) }),
    }));
}

function toUpdate(record: UpdateRecord): Update {
  return { ...record, blockedBy: chainsOf(record.blockers) };
}

function chainsOf(blockers: Blocker[]): string[][] {
  return blockers.map(({ chain }) => chain);
}
