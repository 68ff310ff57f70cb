import { describeRuntime } from './suite/index.js';
import { ownRuntime } from './support/servers.js';

describeRuntime(ownRuntime);
