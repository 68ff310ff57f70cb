import type { Detector } from '../../agent/adapter.ts';
import { trapAssignment } from '../../agent/page/traps.ts';
import { nextVersion } from '../../libraries/next.ts';
import type { RuntimeInfo } from '../../model/records/runtime-info.ts';
import { describeBundler, whenLoaded } from '../bundlers/attach.ts';
import { closed } from '../shared/unavailable.ts';
import { ARRIVED_LATE } from '../shared/wording.ts';
import { TurbopackAdapter } from './adapter.ts';
import { catchRuntime } from './runtime-hook.ts';
import { CHUNK_LISTS } from './turbopack-runtime.ts';

const NOT_READ =
  'Hotscope has not seen this Turbopack run a module. It reads the Turbopack of Next 15.5 and 16, once all chunks of the page have loaded.';
const RENAMED =
  "Hotscope finds Turbopack by its usual globals, and this app's chunkLoadingGlobal renames them.";

export function createTurbopackDetector(): Detector {
  let wasThereAlready = false;
  let stopWaiting: (() => void) | undefined;
  return {
    name: 'turbopack',

    watch(attach) {
      wasThereAlready = CHUNK_LISTS in window;
      trapAssignment(window, CHUNK_LISTS, () => {
        stopWaiting = catchRuntime((runtime) =>
          attach(describe(), (host) => new TurbopackAdapter(runtime, host)),
        );
      });
    },

    probe(attach) {
      whenLoaded(() => {
        const lists = Object.keys(window).find((key) => key.endsWith('_CHUNK_LISTS'));
        // It is an array until the runtime has started.
        if (lists === undefined || Array.isArray(Reflect.get(window, lists))) return;
        if (lists !== CHUNK_LISTS && !Object(Reflect.get(window, 'next')).turbopack) return;
        stopWaiting?.();
        attach(
          closed(describe(), wasThereAlready ? ARRIVED_LATE : lists === CHUNK_LISTS ? NOT_READ : RENAMED),
        );
      });
    },
  };
}

function describe(): RuntimeInfo {
  const version = nextVersion();
  const label = version ? `Turbopack in Next ${version}` : 'Turbopack';
  return { ...describeBundler({ kind: 'turbopack', label }), hotApi: 'import.meta.turbopackHot' };
}
