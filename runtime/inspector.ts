import { DETECTORS } from './adapters/index.ts';
import { Agent } from './agent/agent.ts';
import { PageBridge } from './agent/api/page-bridge.ts';
import { createPublicApi } from './agent/api/public-api.ts';
import { TabStore } from './agent/tab-store.ts';

// The extension and a test may both inject this script.
if (!Object.hasOwn(window, '__HOTSCOPE__')) {
  const frame = window === window.top ? '' : `${window.name}@${location.pathname}`;
  const agent = new Agent(new TabStore(() => sessionStorage, frame), DETECTORS);
  Object.defineProperty(window, '__HOTSCOPE__', { value: createPublicApi(agent), configurable: true });
  new PageBridge(agent);
  agent.start();
}
