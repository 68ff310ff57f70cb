import { bundlersSuite } from '../e2e/bundlers/suite/bundlers.js';
import { describeRuntime } from '../e2e/bundlers/suite/index.js';
import { webpackSuite } from '../e2e/bundlers/suite/webpack-only.js';
import { webpack, withoutPlugin } from '../e2e/bundlers/support/servers.js';

describeRuntime(withoutPlugin(webpack), bundlersSuite, webpackSuite);
