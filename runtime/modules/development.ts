import { announcements } from '../../common/announce.ts';
import { keepCacheTidy } from './dynamic/prune.ts';
import { connect } from './hot/connection.ts';
import { showProblems } from './hot/overlay.ts';
import { createHotRuntime } from './hot-runtime.ts';
import type { Factory } from './loader/loader.ts';
import { type Bundle, PARTS_GLOBAL, type Position, START_GLOBAL } from './wire.ts';

function start(bundle: Bundle<Factory>, position: Position): void {
  const parts: Pick<Bundle<Factory>, 'factories'>[] = Reflect.get(globalThis, PARTS_GLOBAL) ?? [];
  for (const { factories } of parts.splice(0)) Object.assign(bundle.factories, factories);
  const runtime = createHotRuntime(bundle, () => location.reload());
  // Before any module runs, so that an inspector sees the app from its first line.
  announcements().push({ adapter: 'hotscope', handle: runtime });
  connect(bundle.base, position, {
    onStatus: (connected) => runtime.listener?.({ type: 'server', connected }),
    onSocket: (socket) => runtime.listener?.({ type: 'socket', socket }),
    onMessage(message) {
      if (message.type !== 'problems') return runtime.hot.updater.receive(message);
      showProblems(message.problems);
      runtime.listener?.(message);
    },
  });
  runtime.loader.start();
  keepCacheTidy(runtime);
}

Reflect.set(globalThis, START_GLOBAL, start);
