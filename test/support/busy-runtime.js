import { bareRecord } from '../../runtime/agent/updates/predicted-record.ts';
import { putEvent } from '../../runtime/model/state.ts';
import { eventsOf, INFO } from './states.js';

/** The events of a runtime with something in every table. `text` is put wherever the page chooses the words. */
export function busyRuntime(text = 'x') {
  const [entry, leaf] = ['/main.js', `/${text}.js`];
  const location = { url: `javascript:${text}`, file: leaf, line: 3, column: 1 };
  const handler = { id: 1, name: text, registeredBy: text, location };
  const update = {
    ...bareRecord({ id: 1, time: 0, trigger: 'save', changed: [leaf] }, 'reload', text),
    outcome: 'failed',
    blockers: [{ chain: [leaf, entry], cause: 'entry' }],
    path: [[leaf, entry]],
    steps: [{ action: 'run', module: leaf, duration: 1 }],
    errors: [{ action: 'run', module: leaf, message: text, location }],
    suggestions: [{ module: leaf, staleExports: [text] }],
    trail: { saved: 0, sent: 4, 're-run': 9 },
    observed: [{ kind: 'not-taken', what: 'pinia-store', module: leaf, name: text }],
  };
  const put = (table, ...rows) => putEvent(INFO.id, table, rows);
  return [
    ...eventsOf({
      entries: [entry],
      imports: {
        [entry]: [leaf, '/hot.js'],
        [leaf]: [],
        '/hot.js': ['/node_modules/p/i.js', leaf],
        '/node_modules/p/i.js': [],
      },
      overrides: { '/hot.js': 'accept' },
      facts: { [leaf]: { url: location.url, disposeHandlers: [handler], warnings: [text], exports: [text] } },
    }),
    {
      type: 'runtime',
      info: { ...INFO, label: text, compileError: text, notices: [{ topic: 'dynamic', text, code: text }] },
    },
    put('updates', update, { ...update, id: 2, outcome: 'held', expected: 'reload' }),
    put('dynamic', {
      id: leaf,
      hash: text,
      size: 10,
      state: 'failed',
      cached: true,
      askedBy: [entry],
      error: text,
    }),
    put('requests', {
      id: 1,
      time: 0,
      duration: 1,
      source: 'cache',
      modules: [leaf],
      bytes: 10,
      askedBy: [entry],
      error: text,
    }),
    put(
      'cache',
      { hash: text, size: 10, module: leaf, verdict: 'poisoned' },
      { hash: 'old', size: 2000, module: null, verdict: 'unchecked' },
    ),
    put('leaks', {
      id: 1,
      module: leaf,
      instance: 1,
      kind: text,
      label: text,
      location,
      fix: text,
      reason: text,
    }),
  ];
}

/** Opens each list with the details of its rows for the module `/${text}.js`, and calls `look` at each. */
export async function visitEveryView(panel, text, look) {
  const stops = [
    ['Modules'],
    ['Tree', `${text}.js`],
    ['Map', null],
    ['Fix first', 'main.js imports'],
    ['Updates'],
    ['By file'],
    ['Problems'],
    ['Dynamic imports'],
    ['Requests'],
    ['Cache'],
    ['Cleanup', 'leak'],
    ['Cleanup', 'handler'],
  ];
  for (const [name, row = `/${text}.js`] of stops) {
    await panel.click(name);
    // The map keeps the selection of the list.
    if (row !== null) await panel.select(row);
    await look(name);
  }
}
