import type { Detector } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { HOT_FEATURES, type Notice, type RuntimeInfo } from '../../model/records/runtime-info.ts';
import { attachUnplugged, describeBundler, obstacleIn, whenLoaded } from '../bundlers/attach.ts';
import { closed, unavailable } from '../shared/unavailable.ts';
import { HMR_IS_OFF } from '../shared/wording.ts';
import { WebpackAdapter } from './adapter.ts';
import type { WebpackHandle } from './protocol.ts';

/** With hot module replacement off a save still reloads the page, and that can be explained and held. */
const NEED_HMR = HOT_FEATURES.filter((feature) => feature !== 'updates' && feature !== 'hold');

export function createWebpackDetector(): Detector {
  /** A page has a runtime for each entry, unless its config says otherwise. */
  const runtimes: WebpackHandle[] = [];
  const hosts = new Map<WebpackHandle, AdapterHost>();
  return {
    name: 'webpack',

    onAnnounced(announced, attach) {
      const handle = announced as WebpackHandle;
      const info = describeBundler(handle);
      const rival = runtimes.find((other) => sharesUpdateGlobal(other, handle));
      const number = runtimes.push(handle);
      if (number > 1) Object.assign(info, { id: `${info.id}-${number}`, label: `${info.label} (${number})` });
      const obstacle = obstacleIn(handle);
      if (obstacle !== undefined) return attach(closed(info, obstacle));
      attach(complete(info, handle), (host) => {
        const name = handle.updateGlobal ?? '';
        const sameBuild = rival?.require.h() === handle.require.h();
        // The first runtime is the one that loses its updates.
        if (rival)
          hosts.get(rival)?.status.report('rival', [{ kind: 'shared-update-global', name, sameBuild }]);
        hosts.set(handle, host);
        return new WebpackAdapter(handle, host);
      });
    },

    probe(attach) {
      whenLoaded(() => {
        const receiver = Object.keys(window).find((key) => /^(webpack|rspack)HotUpdate/.test(key));
        if (receiver === undefined || runtimes.length > 0) return;
        // Rspack 1 uses webpack's name.
        const isRspack =
          receiver.startsWith('rspack') || Reflect.get(window, '__meteor_runtime_config__') !== undefined;
        const kind = isRspack ? 'rspack' : 'webpack';
        const code = `const { HotscopePlugin } = require('hotscope/${kind}');\n// in the config:\nplugins: [new HotscopePlugin()]`;
        attachUnplugged(attach, { kind, label: isRspack ? 'Rspack' : 'webpack' }, code);
      });
    },
  };
}

function sharesUpdateGlobal(a: WebpackHandle, b: WebpackHandle): boolean {
  return Boolean(a.require.hmrC && b.require.hmrC && a.updateGlobal) && a.updateGlobal === b.updateGlobal;
}

function complete(info: RuntimeInfo, { require, devtool }: WebpackHandle): RuntimeInfo {
  const notices: Notice[] = [];
  if (Object.keys(require.m).some((name) => /^\d+$/.test(name))) {
    const text = 'This build numbers its modules. To see their paths, add to its config:';
    notices.push({ topic: 'modules', text, code: "optimization: { moduleIds: 'named' }" });
  }
  if (!devtool.includes('source-map')) {
    const text =
      'This build has no source maps, so lines are those of the compiled code. To see your own, add to its config:';
    notices.push({ topic: 'cleanup', text, code: "devtool: 'eval-source-map'" });
  }
  return {
    ...info,
    notices,
    unavailable: { ...info.unavailable, ...(!require.hmrC && unavailable(NEED_HMR, HMR_IS_OFF)) },
  };
}
