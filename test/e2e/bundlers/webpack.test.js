import { bundlersSuite } from './suite/bundlers.js';
import { describeRuntime } from './suite/index.js';
import { webpackSuite } from './suite/webpack-only.js';
import { webpack } from './support/servers.js';

describeRuntime(webpack, bundlersSuite, webpackSuite);
