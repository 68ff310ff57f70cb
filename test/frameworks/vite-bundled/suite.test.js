import { bundlersSuite } from '../../e2e/bundlers/suite/bundlers.js';
import { describeRuntime } from '../../e2e/bundlers/suite/index.js';
import { bundledOnlySuite } from './bundled-only.js';
import { bundledVite } from './server.js';

describeRuntime(bundledVite, bundlersSuite, bundledOnlySuite);
