import { DETECTORS } from './adapters/index.ts';
import { Agent } from './agent/agent.ts';
import { reportErrorCount } from './agent/api/error-count.ts';
import { PageBridge } from './agent/api/page-bridge.ts';
import { offerPageTools } from './agent/api/page-tools.ts';
import { createPublicApi } from './agent/api/public-api.ts';
import { TabStore } from './agent/tab-store.ts';

// The extension and a test may both inject this script.
if (!Object.hasOwn(window, '__HOTSCOPE__')) {
  const frame = window === window.top ? '' : `${window.name}@${location.pathname}`;
  const agent = new Agent(new TabStore(() => sessionStorage, frame), DETECTORS);
  const api = createPublicApi(agent);
  Object.defineProperty(window, '__HOTSCOPE__', { value: api, configurable: true });
  new PageBridge(agent);
  reportErrorCount(agent);
  offerPageTools(agent, api);
  agent.start();
}
