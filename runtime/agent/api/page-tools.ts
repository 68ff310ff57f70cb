import type { Agent } from '../agent.ts';
import { guard } from '../page/guard.ts';
import { listen } from '../page/natives.ts';
import type { HotscopeApi, Runtime } from './public-api.ts';
import { cutsAnswer, leaksAnswer, predictionAnswer, problemsAnswer, updatesAnswer } from './tool-answers.ts';

/** As Chrome DevTools MCP takes one from a page. */
interface PageTool {
  name: string;
  description: string;
  inputSchema: object;
  execute(input?: { modules?: unknown }): Promise<string>;
}

interface DiscoveryEvent extends Event {
  respondWith?(group: { name: string; description: string; tools: PageTool[] }): void;
}

const DESCRIPTION =
  'Hot module replacement (HMR) in this page: what a save did or would do, and why. These tools only read.';

/** Answers a coding agent's search for tools, once the page has a runtime. */
export function offerPageTools(agent: Agent, api: HotscopeApi, channel: EventTarget = window): void {
  const respond = (event: DiscoveryEvent): void =>
    guard(() => event.respondWith?.({ name: 'Hotscope', description: DESCRIPTION, tools: toolsOf(api) }));
  // A listener that is added twice is there once.
  agent.onFound.add(() => listen(channel, 'devtoolstooldiscovery', respond));
}

function toolsOf(api: HotscopeApi): PageTool[] {
  const ofSnapshot = (name: string, description: string, answer: (runtime: Runtime) => string): PageTool => ({
    name: `hotscope_${name}`,
    description,
    inputSchema: { type: 'object', properties: {} },
    async execute() {
      const { runtimes } = await api.snapshot();
      const heading = ({ info }: Runtime): string =>
        runtimes.length > 1 ? `${info.label} (${info.id}):\n` : '';
      return runtimes.map((runtime) => heading(runtime) + answer(runtime)).join('\n\n');
    },
  });
  return [
    ofSnapshot(
      'problems',
      'What is wrong now, each with its cause and fix. Call it after saving a file, to learn whether the page is broken or still shows old code.',
      problemsAnswer,
    ),
    ofSnapshot(
      'updates',
      'What became of the latest saves, newest first: hot, reload, ignored or failed, and why.',
      updatesAnswer,
    ),
    predictTool(api),
    ofSnapshot(
      'leaks',
      'The listeners, timers and subscriptions that replaced modules left running, each with its line and the code that ends it.',
      leaksAnswer,
    ),
    ofSnapshot(
      'cuts',
      'The imports whose removal would turn the most saves from a page reload into a hot update.',
      cutsAnswer,
    ),
  ];
}

function predictTool(api: HotscopeApi): PageTool {
  const description = "Paths from the app's root, such as /src/main.ts";
  return {
    name: 'hotscope_predict',
    description: 'What saving these files would do to this page: a hot update, a reload or nothing, and why.',
    inputSchema: {
      type: 'object',
      properties: { modules: { type: 'array', items: { type: 'string' }, minItems: 1, description } },
      required: ['modules'],
    },
    async execute({ modules } = {}) {
      if (!Array.isArray(modules) || modules.length === 0)
        throw new TypeError(`Give "modules": a list. ${description}.`);
      return predictionAnswer(
        await api.predict(...modules.map((name) => String(name).replace(/^(\.\/|(?=[^/:]+(\/|$)))/, '/'))),
      );
    },
  };
}
