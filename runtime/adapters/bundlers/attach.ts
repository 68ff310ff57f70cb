import { guard } from '../../agent/page/guard.ts';
import { listen } from '../../agent/page/natives.ts';
import { pluginSetup } from '../../analysis/hot-code.ts';
import type { Notice, RuntimeInfo } from '../../model/records/runtime-info.ts';
import { unavailable } from '../shared/unavailable.ts';
import { ARRIVED_LATE, OTHER_RELEASE } from '../shared/wording.ts';
import { PLUGIN_PROTOCOL, type PluginHandle } from './plugin-handle.ts';

type Bundler = Pick<PluginHandle, 'kind' | 'label'>;

/** What holds for every bundler's dev server. */
export function describeBundler({ kind, label }: Pick<RuntimeInfo, 'kind' | 'label'>): RuntimeInfo {
  return {
    id: kind,
    kind,
    label,
    mode: 'development',
    rule: kind === 'vite' ? 'vite' : 'webpack',
    hotApi: kind === 'vite' ? 'import.meta.hot' : 'import.meta.webpackHot',
    server: null,
    unavailable: unavailable(
      ['cache', 'verify'],
      "This app's imports use the browser's HTTP cache, which a page cannot list, check or evict.",
    ),
    notices: [],
  };
}

/** Why this plugin's app cannot be inspected, if it cannot. */
export function obstacleIn({ protocol, late }: PluginHandle): string | undefined {
  if (protocol !== PLUGIN_PROTOCOL) return OTHER_RELEASE;
  return late ? ARRIVED_LATE : undefined;
}

/** For where the plugin would have answered something. `whatItAdds` is a sentence that names that. */
export function offerPlugin(kind: Bundler['kind'], topic: Notice['topic'], whatItAdds: string): Notice {
  return {
    topic,
    text: `${whatItAdds} To add it, install the npm package hotscope:`,
    code: pluginSetup(kind),
  };
}

/** Until the page has loaded, a plugin that has not announced itself may only be on its way. */
export function whenLoaded(look: () => void): void {
  if (document.readyState === 'complete') look();
  else listen(window, 'load', () => guard(look));
}
