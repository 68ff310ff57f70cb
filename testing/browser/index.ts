import type { LoadOptions } from '../protocol.ts';
import { TestApp } from './test-app.ts';

// `hotscope/testing`, as a test in the browser sees it.

export type { SavePrediction, Update } from '../../runtime/agent/api/public-api.ts';
export { assertHot, assertKeepsState, assertNoLeaks, assertNoProblems, assertReloads } from './assertions.ts';
export type { Problem } from '../../runtime/model/records/problem.ts';
export type { LoadOptions, TestApp };

const openApps: TestApp[] = [];

/** Starts an app from its index.html, or from one module given by its id, and resolves when the entries have run. */
export function loadApp(options: string | LoadOptions = {}): Promise<TestApp> {
  return TestApp.open(typeof options === 'string' ? { entry: options } : options, (app) =>
    openApps.push(app),
  );
}

/** Closes every open app. Under Mocha this happens after each test. */
export async function closeApps(): Promise<void> {
  for (const app of openApps.splice(0)) await app.close();
}

const { afterEach, teardown } = globalThis as Partial<
  Record<'afterEach' | 'teardown', (hook: () => unknown) => void>
>;
(afterEach ?? teardown)?.(closeApps);

// The first app of a run is compiled as it loads, which can take longer than Mocha gives a whole test.
const MOCHA_DEFAULT_MS = 2000;
const APP_TEST_MS = 30_000;
const { mocha } = globalThis as { mocha?: { suite?: { timeout(ms?: number): unknown } } };
if (mocha?.suite?.timeout() === MOCHA_DEFAULT_MS) mocha.suite.timeout(APP_TEST_MS);
