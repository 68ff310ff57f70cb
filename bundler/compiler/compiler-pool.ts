import { availableParallelism } from 'node:os';
import { lru } from 'tiny-lru';
import { CompilerCrash, CompilerProcess } from './compiler-process.ts';
import type { Jobs } from './jobs.ts';

/** One core is left for reading, resolving and linking. */
const MOST_PROCESSES = Math.min(4, availableParallelism() - 1);
/** Fewer jobs than this are done before another process has started. */
const BACKLOG = 120;
const IDLE_MS = 5000;
/** Not for ever, since the file may have been innocent: the system ends processes too. */
const CRASH_MEMORY_MS = 10_000;

/** The first stays, warm for the next save. The others help with a large app. */
const first = new CompilerProcess();
const others: CompilerProcess[] = [];
let idleCheck: NodeJS.Timeout | undefined;

/** A broken module is tried again twice a second, and that must not cost a process each time. */
const crashes = lru<CompilerCrash>(10, CRASH_MEMORY_MS);

/** Has a compiler load while the caller does. */
export function warmUpCompiler(): void {
  first.start();
}

/** Runs one of the compiler's jobs, outside this process. */
export async function inCompiler<Name extends keyof Jobs>(
  name: Name,
  input: Parameters<Jobs[Name]>[0],
): Promise<Awaited<ReturnType<Jobs[Name]>>> {
  const known = crashes.size > 0 && crashes.get(JSON.stringify(input));
  if (known) throw known;
  try {
    return (await leastBusy().run([name, input])) as Awaited<ReturnType<Jobs[Name]>>;
  } catch (error) {
    if (error instanceof CompilerCrash) crashes.set(JSON.stringify(input), error);
    throw error;
  }
}

function leastBusy(): CompilerProcess {
  const chosen = others.reduce((best, other) => (other.load < best.load ? other : best), first);
  if (chosen.load < BACKLOG || others.length + 1 >= MOST_PROCESSES) return chosen;
  const added = new CompilerProcess();
  others.push(added);
  idleCheck ??= setInterval(stopOthersIfIdle, IDLE_MS).unref();
  return added;
}

function stopOthersIfIdle(): void {
  if (others.some(({ load }) => load > 0)) return;
  for (const other of others.splice(0)) other.stop();
  clearInterval(idleCheck);
  idleCheck = undefined;
}
