import { failedStartsSuite } from './suite/failed-starts.js';
import { bundlersSuite } from './suite/bundlers.js';
import { describeRuntime } from './suite/index.js';
import { viteSuite } from './suite/vite-only.js';
import { vite } from './support/servers.js';

describeRuntime(vite, bundlersSuite, viteSuite, failedStartsSuite);
