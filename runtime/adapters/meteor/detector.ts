import type { Detector } from '../../agent/adapter.ts';
import { trapAssignment } from '../../agent/page/traps.ts';
import type { RuntimeInfo } from '../../model/records/runtime-info.ts';
import { ALL_FEATURES, unavailable } from '../shared/unavailable.ts';
import { MeteorAdapter } from './adapter.ts';
import { runtimeConfig } from './internals.ts';
import { Packages } from './packages.ts';

const CONFIG = '__meteor_runtime_config__';

export const meteorDetector: Detector = {
  name: 'meteor',

  /** Meteor sets its config, then `Package`, and then defines its packages one by one. */
  watch(attach) {
    trapAssignment(globalThis, CONFIG, () =>
      trapAssignment(globalThis, 'Package', (registry: object) => {
        const packages = new Packages(registry);
        packages.when('modules', () =>
          attach(describe(), (host) => new MeteorAdapter(packages, host, 'early')),
        );
      }),
    );
  },

  probe(attach) {
    const registry = Reflect.get(globalThis, 'Package');
    if (!Reflect.get(globalThis, CONFIG) || !registry?.meteor) return;
    // Between two of the page's scripts, the module system may be yet to come.
    if (document.readyState === 'loading') return;
    attach(describe(), (host) => new MeteorAdapter(new Packages(registry), host, 'late'));
  },
};

function describe(): RuntimeInfo {
  const { meteorRelease, meteorEnv } = runtimeConfig();
  // A Meteor that runs from a checkout has the release "none".
  const version = /^METEOR@(.+)/.exec(String(meteorRelease))?.[1];
  return {
    id: 'meteor',
    kind: 'meteor',
    label: version ? `Meteor ${version}` : 'Meteor',
    mode: meteorEnv?.NODE_ENV === 'production' ? 'production' : 'development',
    rule: 'meteor',
    hotApi: 'module.hot',
    server: null,
    unavailable: unavailable(ALL_FEATURES, 'Hotscope has not read this Meteor yet.'),
    notices: [],
  };
}
