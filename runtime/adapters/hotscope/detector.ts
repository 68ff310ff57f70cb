import type { Detector } from '../../agent/adapter.ts';
import type { RuntimeInfo } from '../../model/runtime-info.ts';
import { INSPECTION_VERSION, type RuntimeHandle } from '../../modules/inspection.ts';
import { ALL_FEATURES, HOT_FEATURES, IN_PRODUCTION, unavailable } from '../unavailable.ts';
import { HotscopeAdapter } from './adapter.ts';

export const hotscopeDetector: Detector = {
  name: 'hotscope',
  onAnnounced(announced, attach) {
    const handle = announced as RuntimeHandle;
    const info = describe(handle);
    if (handle.version === INSPECTION_VERSION)
      return attach(info, (host) => new HotscopeAdapter(handle, host));

    const reason = "This app's Hotscope and the extension are of different releases. Update the older one.";
    attach({ ...info, unavailable: unavailable(ALL_FEATURES, reason) }, () => ({
      describeModule: () => undefined,
      reload: () => location.reload(),
    }));
  },
};

function describe({ hot, loader }: RuntimeHandle): RuntimeInfo {
  const late = hot !== undefined && loader?.instances?.size > 0;
  const text = 'Hotscope arrived after the app had started. Reload the page to record from the start.';
  return {
    id: 'hotscope',
    kind: 'hotscope',
    label: 'Hotscope',
    mode: hot ? 'development' : 'production',
    rule: 'hotscope',
    hotApi: 'module.hot',
    server: hot ? 'connected' : null,
    overridesAreShared: false,
    unavailable: hot ? {} : unavailable(HOT_FEATURES, IN_PRODUCTION),
    notices: late ? [{ topic: 'cleanup', text }] : [],
  };
}
