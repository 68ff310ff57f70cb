import { bareRecord } from '../../runtime/agent/updates/predicted-record.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { putEvent } from '../../runtime/model/state.ts';
import { eventsOf, fold, INFO } from './states.js';

export const VITE = { kind: 'vite', rule: 'vite', hotApi: 'import.meta.hot' };

/** A hot update that re-ran /a.js, but for `fields`. With a `cause`, the reason is the cause's. */
export function update({ outcome = 'hot', changed = ['/a.js'], cause, ...fields } = {}) {
  const steps =
    outcome === 'ignored' ? [] : changed.map((module) => ({ action: 'run', module, duration: 0 }));
  return {
    ...bareRecord({ id: 0, time: 0, trigger: 'save', changed }, outcome, cause ?? 'A reason.'),
    steps,
    ...fields,
  };
}

export const thrown = (message, how = 'uncaught') => ({
  kind: 'error',
  how,
  message,
  location: null,
  delay: 20,
});

export function stale(role, fields) {
  const exports = [{ name: 'word', role, differs: role === 'value' ? 'content' : 'identity' }];
  return {
    kind: 'stale-exports',
    module: '/a.js',
    importer: '/main.js',
    importerRuns: 1,
    byName: true,
    exports,
    ...fields,
  };
}

/**
 * The problems of an app in which /main.js imports /a.js. `before` are the updates of the last page, of which the
 * final one brought this page; `updates` are this page's.
 */
export function diagnose({
  before = [],
  updates = [],
  facts = [],
  info,
  modules,
  dynamic = [],
  ...graph
} = {}) {
  const history = [...before, ...updates].map((each, index) => ({ ...each, id: index + 1 }));
  const page = { firstUpdate: before.length + 1, broughtBy: before.length || null };
  const state = fold([
    ...eventsOf({
      entries: ['/main.js'],
      imports: { '/main.js': ['/a.js'], '/a.js': [] },
      facts: modules,
      ...graph,
    }),
    { type: 'runtime', info: { ...INFO, page, facts, ...info } },
    putEvent(INFO.id, 'updates', history),
    putEvent(INFO.id, 'dynamic', dynamic),
  ]);
  return problemsOf(state.runtimes.get(INFO.id));
}

/** Each problem as "severity code". */
export function found(app) {
  return diagnose(app).map(({ severity, code }) => `${severity} ${code}`);
}
