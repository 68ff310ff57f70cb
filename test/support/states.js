import { moduleRecord } from '../../runtime/model/records/module-record.ts';
import { applyEvent, emptyState, putEvent } from '../../runtime/model/state.ts';

export const INFO = {
  id: 'hotscope',
  kind: 'hotscope',
  label: 'Hotscope',
  mode: 'development',
  rule: 'hotscope',
  hotApi: 'module.hot',
  server: 'connected',
  unavailable: {},
  notices: [],
};

/** The events of a runtime with this graph. `facts` adds to the records of some modules. */
export function eventsOf({ entries = ['main'], imports, hot = {}, facts = {}, overrides = {} }) {
  const modules = Object.keys(imports).map((id) =>
    moduleRecord({
      id,
      imports: imports[id],
      entry: entries.includes(id),
      ownPolicy: hot[id] ?? 'none',
      ...facts[id],
    }),
  );
  return [
    { type: 'runtime', info: INFO },
    putEvent(INFO.id, 'modules', modules),
    putEvent(
      INFO.id,
      'overrides',
      Object.entries(overrides).map(([module, policy]) => ({ module, policy })),
    ),
  ];
}

export function fold(events, state = emptyState()) {
  for (const event of events) applyEvent(state, event);
  return state;
}

export function runtimeWith(graph) {
  return fold(eventsOf(graph)).runtimes.get(INFO.id);
}
