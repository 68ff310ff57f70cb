import type { RuntimeState } from '../../model/state.ts';
import { graphOf } from '../graph.ts';
import { predict, type Prediction, type Rule } from '../propagation.ts';
import { hotscopeRule } from './hotscope.ts';
import { meteorRule } from './meteor.ts';
import { rolldownRule } from './rolldown.ts';
import { viteRule } from './vite.ts';
import { webpackRule } from './webpack.ts';

const RULES = new Map<string, Rule>([
  ['hotscope', hotscopeRule],
  ['meteor', meteorRule],
  ['rolldown', rolldownRule],
  ['vite', viteRule],
  ['webpack', webpackRule],
]);

/** The rule that a runtime's adapter chose. A recording may name one that this release lacks. */
export function ruleOf(runtime: RuntimeState): Rule {
  return RULES.get(runtime.info.rule) ?? hotscopeRule;
}

/** What saving these modules would do now. */
export function predictSave(runtime: RuntimeState, changed: readonly string[]): Prediction {
  return predict(ruleOf(runtime), graphOf(runtime), changed);
}
