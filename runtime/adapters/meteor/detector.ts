import type { Detector } from '../../agent/adapter.ts';
import { guard } from '../../agent/page/guard.ts';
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
    whenAssigned(CONFIG, () =>
      whenAssigned('Package', (registry) => {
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

/** Waits for a global's first value, and leaves the property as the assignment would have made it. */
function whenAssigned(name: string, use: (value: object) => void): void {
  if (name in globalThis) return;
  Object.defineProperty(globalThis, name, {
    configurable: true,
    get: () => undefined,
    set(value) {
      Object.defineProperty(globalThis, name, {
        value,
        configurable: true,
        enumerable: true,
        writable: true,
      });
      guard(() => use(value));
    },
  });
}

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
