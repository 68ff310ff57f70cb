import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { builtFile } from '../../common/node/package-root.ts';
import type { ScriptData, ScriptOptions } from '../script/compile-script.ts';

/** A smaller app is compiled before a thread has started. */
const SCRIPTS_BEFORE_START = 100;
/** Enough that the thread never waits for work, and few enough that it never keeps us waiting long. */
const MOST_QUEUED = 32;

export interface Job {
  source: string;
  options: Omit<ScriptOptions, 'readCompilerOptions'>;
  compilerOptions: ReturnType<ScriptOptions['readCompilerOptions']>;
}

/** A worker thread that takes some of the scripts of a large app. It answers jobs in order. */
export class CompileThread {
  private worker?: Worker;
  private offered = 0;
  private sent = 0;
  /** The jobs that it has done; -1 until it is ready. Shared, since no message arrives while this thread compiles. */
  private readonly done = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  private readonly waiting: ((data: ScriptData | undefined) => void)[] = [];

  /** Returns undefined if it is busy. Its promise gives undefined on any fault, which the caller then meets itself. */
  offer(
    source: string,
    { readCompilerOptions, ...options }: ScriptOptions,
  ): Promise<ScriptData | undefined> | undefined {
    if (++this.offered === SCRIPTS_BEFORE_START && availableParallelism() > 1) this.start();
    const done = Atomics.load(this.done, 0);
    if (!this.worker || done < 0 || this.sent - done >= MOST_QUEUED) return undefined;
    this.worker.postMessage({ source, options, compilerOptions: readCompilerOptions() } satisfies Job);
    this.sent++;
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    for (const resolve of this.waiting.splice(0)) resolve(undefined);
  }

  private start(): void {
    this.worker = new Worker(builtFile('node/compile-worker.js'), { workerData: this.done, execArgv: [] });
    this.worker.on('message', (data) => this.waiting.shift()?.(data)).on('error', () => this.stop());
  }
}
