import type { Detector } from '../../agent/adapter.ts';
import { codeLoads, flushResourceLog, hasFailed, isCode, onResource } from '../../agent/page/resource-log.ts';
import { HOT_FEATURES, type RuntimeInfo } from '../../model/records/runtime-info.ts';
import { whenLoaded } from '../bundlers/attach.ts';
import { unavailable } from '../shared/unavailable.ts';
import { NativeAdapter } from './adapter.ts';

const INFO: RuntimeInfo = {
  id: 'native',
  kind: 'native',
  label: 'Scripts of the page',
  mode: 'production',
  rule: 'hotscope',
  hotApi: 'import.meta.hot',
  server: null,
  unavailable: {
    ...unavailable(HOT_FEATURES, 'Hotscope has found no hot module replacement in this page.'),
    ...unavailable(
      ['prefetch', 'cache', 'verify', 'source'],
      'Hotscope only reads what the browser has recorded of this page.',
    ),
  },
  notices: [],
};

/** Any other page that loads chunks or ES modules. It comes last, and only if no other runtime is there. */
export function createNativeDetector(): Detector {
  let isWaiting = false;
  return {
    name: 'native',
    probe(attach, hasRuntime) {
      const look = (): void => {
        if (!hasRuntime() && loadsCode()) attach(INFO, (host) => new NativeAdapter(host));
      };
      whenLoaded(look);
      if (!isWaiting) onResource((resource) => isCode(resource) && hasFailed(resource) && whenLoaded(look));
      isWaiting = true;
    },
  };
}

function loadsCode(): boolean {
  flushResourceLog();
  const inDocument = new Set([...document.scripts].map(({ src }) => src));
  return (
    document.querySelector('script[type=module]') !== null ||
    Object.keys(window).some((key) =>
      /^(webpack|rspack)(Chunk|Jsonp)|^parcelRequire|^TURBOPACK$/.test(key),
    ) ||
    [...codeLoads.values()].some(
      (load) => load.initiatorType === 'script' && (hasFailed(load) || !inDocument.has(load.name)),
    )
  );
}
