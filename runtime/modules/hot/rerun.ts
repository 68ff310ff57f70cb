import type { Emit } from '../inspection.ts';
import type { Loader } from '../loader/loader.ts';
import { clearTimeout, setTimeout } from '../natives.ts';
import type { HotRecord } from './registry.ts';

/** How long a top-level await may keep later updates waiting. */
const AWAIT_PATIENCE_MS = 10_000;

/**
 * Runs new instances of these modules. They run in one go, apart from top-level awaits,
 * so that no other code sees half of an update. It reports what throws, and never rejects.
 * It resolves to the reason for a reload, if one of them met something that a page can do only once.
 */
export async function rerunModules(
  records: HotRecord[],
  loader: Loader,
  emit: Emit,
): Promise<string | undefined> {
  let reloadReason: string | undefined;
  const reported = new Set<unknown>();
  const report = (action: 'fetch' | 'run', id: string, error: unknown): void => {
    if (reported.has(error)) return;
    reported.add(error);
    console.error(`[hotscope] The update failed in ${id}:`, error);
    emit({ type: 'threw', action, id, error });
  };

  const inOrder = records.toSorted((a, b) => a.order - b.order);
  const ids = inOrder.map(({ id }) => id);
  try {
    await loader.fetch(ids, undefined);
  } catch (error) {
    report('fetch', records[0]?.id ?? '', error);
    return undefined;
  }
  const runs = inOrder.map(async ({ id, importers }) => {
    const instance = loader.link(id);
    // As in `Loader.import`. It also lets every module be linked before the first one runs.
    await undefined;
    // An importer's re-run has usually taken care of it.
    if (instance.status !== 'new') return;
    try {
      const waiting = loader.evaluator.evaluate(instance, importers.values().next().value);
      if (waiting) await withinPatience(waiting);
    } catch (error) {
      const thrower = instance.failure?.module ?? id;
      report('run', thrower, error);
      if (isDoneOnlyOnce(error)) reloadReason ??= `${thrower} cannot run twice in one page: ${error.message}`;
    }
  });
  await Promise.all(runs);
  return reloadReason;
}

/**
 * A second `customElements.define`, `attachShadow` or `CSS.registerProperty`, or a library's own registry.
 * No later save can mend that. They have no type in common, but all say so in the same words.
 */
function isDoneOnlyOnce(error: unknown): error is Error {
  return (
    error instanceof Error &&
    !(error instanceof SyntaxError) &&
    /\balready\b|cannot redefine/i.test(error.message)
  );
}

function withinPatience(run: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(new Error(`It has not finished after ${AWAIT_PATIENCE_MS / 1000} seconds.`));
    const timer = setTimeout(giveUp, AWAIT_PATIENCE_MS);
    run.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
