import { describe } from 'node:test';
import { useBrowser } from '../../../support/app-page.js';
import { RunningApp } from '../support/running-app.js';
import { leaksSuite } from './leaks.js';
import { modulesSuite } from './modules.js';
import { predictionsSuite } from './predictions.js';
import { sourcesSuite } from './sources.js';
import { updatesSuite } from './updates.js';

/** The one suite that every runtime passes, and then `more`, for what only this one has. */
export function describeRuntime(runtime, ...more) {
  describe(runtime.kind, () => {
    const browser = useBrowser();
    const context = {
      runtime,
      browser,
      open: (t, files, options) => RunningApp.open(t, browser(), runtime, files, options),
    };
    for (const suite of [modulesSuite, updatesSuite, leaksSuite, predictionsSuite, sourcesSuite, ...more])
      suite(context);
  });
}
