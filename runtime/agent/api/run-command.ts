import { partsOf } from '../../analysis/files.ts';
import { problemsOf } from '../../analysis/problems.ts';
import type { RuntimeCommand } from '../../model/commands.ts';
import { LIMITS } from '../../model/limits.ts';
import type { ModuleDetails } from '../../model/records/module-details.ts';
import type { Feature } from '../../model/records/runtime-info.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { InspectedRuntime } from '../inspected-runtime.ts';
import { findImport } from '../sources/find-import.ts';
import { openInEditor } from '../sources/open-in-editor.ts';
import { preview } from './preview.ts';

const LONGEST_HANDLER_SOURCE = 10_000;

/** Carries out a command on one runtime. Rejects, with a sentence for the user, if it cannot. */
export async function runCommand(runtime: InspectedRuntime, command: RuntimeCommand): Promise<unknown> {
  const { adapter, state } = runtime;
  const need = (feature: Feature): void => {
    const reason = state.info.unavailable[feature];
    if (reason !== undefined) throw new Error(reason);
  };

  switch (command.type) {
    case 'force':
      if (command.policy !== null) need(command.policy === 'accept' ? 'force-accept' : 'force-decline');
      return runtime.setOverride(adapter.idFor?.(command.module) ?? command.module, command.policy);
    case 'clear-overrides':
      for (const module of [...runtime.overrides.keys()]) runtime.setOverride(module, null);
      return;
    case 'reload':
      runtime.reloads.reloading('user', 'You asked Hotscope to reload the page.');
      return adapter.reload ? adapter.reload() : location.reload();
    case 'rerun':
      need('rerun');
      return rerun(runtime, adapter.idFor?.(command.module) ?? command.module);
    case 'inspect':
      return inspect(runtime, command.module);
    case 'read-source':
      need('source');
      return readSource(runtime, command.module);
    case 'read-changes':
      return runtime.versions.changesOf(command.update);
    case 'find-import':
      return findImport(runtime, command.importer, command.imported);
    case 'open-in-editor':
      return openInEditor(runtime, command);
    case 'clear-history':
      return clearHistory(runtime);
    case 'run-dispose-handler':
      need('run-dispose-handler');
      await runDisposeHandler(runtime, command.module, command.handler);
      return runtime.settle();
    case 'stop-leak':
      runtime.leaks.stop(command.leak);
      return runtime.settle();
    case 'prefetch':
      need('prefetch');
      await adapter.dynamic?.prefetch?.(command.modules);
      return runtime.settle();
    case 'evict':
      need('cache');
      await adapter.dynamic?.cache?.evict(command.hashes);
      return runtime.settle();
    case 'verify':
      need('verify');
      await adapter.dynamic?.cache?.verify();
      return runtime.settle();
    case 'refresh':
      return runtime.settle();
    default:
      throw new Error('The agent in this page does not know that command. Reload the page to renew it.');
  }
}

async function rerun(runtime: InspectedRuntime, id: string): Promise<UpdateRecord> {
  const facts = runtime.adapter.describeModule(id);
  if (!facts || facts.runs === 0) throw new Error(`${id} has not run in this page, so it cannot be re-run.`);
  runtime.modules.flush();
  // A wrapper has none of its file's code.
  const parts = facts.isWrapper
    ? partsOf(runtime.state, id).filter(({ runs, isWrapper }) => runs > 0 && !isWrapper)
    : [];
  const modules = parts.length > 0 ? parts.map((part) => part.id) : [id];
  const record = await runtime.queue.rerun(modules, async () => {
    for (const module of modules) await runtime.adapter.rerun?.(module);
  });
  await runtime.log.settle();
  return runtime.state.updates.get(record.id) ?? record;
}

/** An update stays while it is held, or is the evidence that the page is broken or stale. Returns how many stay. */
function clearHistory(runtime: InspectedRuntime): number {
  const { state, writer } = runtime;
  const evidence = new Set(problemsOf(state).map(({ severity, update }) => severity === 'error' && update));
  const cleared = [...state.updates.values()].filter(
    ({ id, outcome }) => outcome !== 'held' && !evidence.has(id),
  );
  writer.delete(
    'updates',
    cleared.map(({ id }) => id),
  );
  runtime.remember();
  return state.updates.size;
}

async function inspect({ adapter, leaks }: InspectedRuntime, id: string): Promise<ModuleDetails> {
  const data = adapter.hotData?.(id) ?? null;
  const handlers = adapter.describeModule(id)?.disposeHandlers ?? [];
  return {
    data: data === null ? null : preview(data),
    handlerSources: handlers.slice(0, LIMITS.rowsPerUpdate).map((handler) => ({
      id: handler.id,
      source: cutSource(Function.prototype.toString.call(handler.run), LONGEST_HANDLER_SOURCE),
    })),
    holdings: (await leaks.holdingsOf(id)).slice(0, LIMITS.rowsPerUpdate),
  };
}

async function readSource({ adapter }: InspectedRuntime, id: string): Promise<string> {
  const source = await adapter.readSource?.(id);
  if (source === undefined) throw new Error(`${id} has not been fetched yet.`);
  return cutSource(source, LIMITS.sourceLength);
}

async function runDisposeHandler(
  { adapter, modules }: InspectedRuntime,
  id: string,
  handlerId: number,
): Promise<void> {
  const handler = adapter.describeModule(id)?.disposeHandlers?.find((pending) => pending.id === handlerId);
  if (!handler) throw new Error('That handler is no longer pending.');
  modules.touch(id);
  await adapter.runDisposeHandler?.(id, handler);
}

function cutSource(source: string, longest: number): string {
  return source.length > longest
    ? `${source.slice(0, longest)}\n… (${source.length - longest} more characters)`
    : source;
}
