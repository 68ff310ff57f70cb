import { parentPort, workerData } from 'node:worker_threads';
import { compileScriptToData } from '../script/compile-script.ts';
import type { Job } from './compile-thread.ts';

const done: Int32Array = workerData;

parentPort?.on('message', ({ source, options, compilerOptions }: Job) => {
  try {
    parentPort?.postMessage(
      compileScriptToData(source, { ...options, readCompilerOptions: () => compilerOptions }),
    );
  } catch {
    // The main thread compiles it again, and so gets the error with its place.
    parentPort?.postMessage(undefined);
  }
  Atomics.add(done, 0, 1);
});
Atomics.store(done, 0, 0);
