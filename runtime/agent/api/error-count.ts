import { problemsOf } from '../../analysis/problems.ts';
import { ERROR_COUNT_EVENT } from '../../model/bridge.ts';
import type { Agent } from '../agent.ts';
import { coalesce } from '../page/coalesce.ts';
import { natives } from '../page/natives.ts';

/** Diagnosing reads the whole app, which a start or a burst of saves must not pay for again and again. */
const COUNT_DELAY_MS = 1000;

/** Tells the extension's icon that the frame has a runtime, and from then on how many of its problems are errors. */
export function reportErrorCount(agent: Agent, channel: EventTarget = window): void {
  let told: number | undefined;
  const tell = (detail: number): void => {
    if (detail !== told) natives.dispatchEvent.call(channel, new CustomEvent(ERROR_COUNT_EVENT, { detail }));
    told = detail;
  };
  const countSoon = coalesce(COUNT_DELAY_MS, () => {
    const problems = [...agent.state.runtimes.values()].flatMap(problemsOf);
    tell(problems.filter(({ severity }) => severity === 'error').length);
  });
  agent.onChange = countSoon;
  agent.onFound.add(() => tell(told ?? 0));
}
