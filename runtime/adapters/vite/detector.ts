import type { Detector } from '../../agent/adapter.ts';
import { HOT_FEATURES } from '../../model/records/runtime-info.ts';
import { attachUnplugged, describeBundler, obstacleIn, whenLoaded } from '../bundlers/attach.ts';
import { closed, unavailable } from '../shared/unavailable.ts';
import { HMR_IS_OFF } from '../shared/wording.ts';
import { ViteAdapter } from './adapter.ts';
import type { ViteHandle } from './protocol.ts';

const SETUP = "import hotscope from 'hotscope/vite';\n// in the config:\nplugins: [hotscope()]";

export const viteDetector: Detector = {
  name: 'vite',

  onAnnounced(announced, attach) {
    const handle = announced as ViteHandle;
    const info = describeBundler(handle);
    const obstacle = obstacleIn(handle) ?? handle.unsupportedBecause;
    if (obstacle !== undefined) return attach(closed(info, obstacle));
    if (!handle.hot) Object.assign(info.unavailable, unavailable(HOT_FEATURES, HMR_IS_OFF));
    attach(info, (host) => new ViteAdapter(handle, host));
  },

  probe(attach) {
    whenLoaded(() => {
      if (document.querySelector('script[src$="/@vite/client"]'))
        attachUnplugged(attach, { kind: 'vite', label: 'Vite' }, SETUP);
    });
  },
};
