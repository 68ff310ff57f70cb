import type { Detector } from '../../agent/adapter.ts';
import { HOT_FEATURES, type RuntimeInfo } from '../../model/records/runtime-info.ts';
import { INSPECTION_VERSION, type RuntimeHandle } from '../../modules/inspection.ts';
import { closed, unavailable } from '../shared/unavailable.ts';
import { ARRIVED_LATE, IN_PRODUCTION, OTHER_RELEASE } from '../shared/wording.ts';
import { HotscopeAdapter } from './adapter.ts';

export const hotscopeDetector: Detector = {
  name: 'hotscope',
  onAnnounced(announced, attach) {
    const handle = announced as RuntimeHandle;
    const info = describe(handle);
    if (handle.version !== INSPECTION_VERSION) return attach(closed(info, OTHER_RELEASE));
    attach(info, (host) => new HotscopeAdapter(handle, host));
  },
};

function describe({ hot, loader }: RuntimeHandle): RuntimeInfo {
  const late = hot !== undefined && loader?.instances?.size > 0;
  return {
    id: 'hotscope',
    kind: 'hotscope',
    label: 'Hotscope',
    mode: hot ? 'development' : 'production',
    rule: 'hotscope',
    hotApi: 'module.hot',
    server: hot ? 'connected' : null,
    unavailable: hot ? {} : unavailable(HOT_FEATURES, IN_PRODUCTION),
    notices: late ? [{ topic: 'cleanup', text: ARRIVED_LATE }] : [],
  };
}
