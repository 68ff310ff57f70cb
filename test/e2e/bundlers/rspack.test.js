import { bundlersSuite } from './suite/bundlers.js';
import { describeRuntime } from './suite/index.js';
import { webpackSuite } from './suite/webpack-only.js';
import { rspack } from './support/servers.js';

describeRuntime(rspack, bundlersSuite, webpackSuite);
