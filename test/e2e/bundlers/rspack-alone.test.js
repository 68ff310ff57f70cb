import { bundlersSuite } from './suite/bundlers.js';
import { describeRuntime } from './suite/index.js';
import { webpackSuite } from './suite/webpack-only.js';
import { rspack, withoutPlugin } from './support/servers.js';

describeRuntime(withoutPlugin(rspack), bundlersSuite, webpackSuite);
