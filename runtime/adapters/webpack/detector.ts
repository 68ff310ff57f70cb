import type { Attach, Detector } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { listen, natives } from '../../agent/page/natives.ts';
import { trapAssignment } from '../../agent/page/traps.ts';
import { HOT_FEATURES, NoticeSchema, type RuntimeInfo } from '../../model/records/runtime-info.ts';
import { describeBundler, obstacleIn, offerPlugin, whenLoaded } from '../bundlers/attach.ts';
import { closed, unavailable } from '../shared/unavailable.ts';
import { ARRIVED_LATE, HMR_IS_OFF } from '../shared/wording.ts';
import { WebpackAdapter } from './adapter.ts';
import { Bundle } from './bundle.ts';
import type { WebpackHandle } from './protocol.ts';
import type { Execution, WebpackRequire } from './webpack-runtime.ts';

/** With hot module replacement off a save still reloads the page, and that can be explained and held. */
const NEED_HMR = HOT_FEATURES.filter((feature) => feature !== 'updates' && feature !== 'hold');
const UPDATE_GLOBAL = /^(webpack|rspack)HotUpdate/;
const BUILD_OUTCOMES = new Set(['webpackOk', 'webpackStillOk', 'webpackWarnings', 'webpackErrors']);

const NEEDS_PLUGIN =
  "A build without hot module replacement shows nothing of its modules. Set hot: true for the dev server, or use Hotscope's plugin, which lists them and explains each reload.";
const NOT_UNDERSTOOD =
  'This page has a hot runtime whose release is not understood. Hotscope reads those of webpack 5 and Rspack.';

interface Attached {
  bundle: Bundle;
  info: RuntimeInfo;
  host?: AdapterHost;
}

export function createWebpackDetector(): Detector {
  /** A page has a runtime for each entry, unless its config says otherwise, and one for each federated remote. */
  const bundles = new Map<WebpackRequire, Bundle>();
  const attached: Attached[] = [];
  let cameLate = false;

  const bundleOf = (require: WebpackRequire): Bundle => {
    const bundle = bundles.get(require) ?? new Bundle(require);
    bundles.set(require, bundle);
    return bundle;
  };

  const attachOnce = (attach: Attach, bundle: Bundle, obstacle?: string, first?: Execution): void => {
    if (attached.some((each) => each.bundle === bundle)) return;
    const entry: Attached = { bundle, info: describe(bundle, attached) };
    const earlier = [...attached];
    attached.push(entry);
    if (obstacle !== undefined) return attach(closed(entry.info, obstacle));
    attach(entry.info, (host) => {
      entry.host = host;
      for (const other of earlier) noteNeighbour(other, bundle);
      return new WebpackAdapter(bundle, host, first);
    });
  };

  return {
    name: 'webpack',

    onAnnounced(announced, attach) {
      const plugin = announced as WebpackHandle;
      const obstacle = obstacleIn(plugin);
      const bundle = bundleOf(plugin.require);
      // A hot runtime can do without the plugin of another release.
      if (obstacle !== undefined && bundle.isHot && !plugin.late) return;
      bundle.plugin = plugin;
      bundle.updateGlobal = plugin.updateGlobal ?? bundle.updateGlobal;
      attachOnce(attach, bundle, obstacle);
    },

    watch(attach) {
      cameLate = updateGlobals().size > 0;
      onDevClientMessage(
        () => bundles.size === 0 && updateGlobals().size === 0 && attach(withoutHotRuntime()),
      );
      // The hot runtime assigns this member of its require function before any module runs.
      trapAssignment(Function.prototype, 'hmrI', (_, receiver) => {
        const require = receiver as WebpackRequire;
        if (bundles.has(require)) return;
        const bundle = bundleOf(require);
        const findGlobal = updateGlobalFinder(bundle);
        natives.queueMicrotask(findGlobal);
        // The runtime is complete only when its first module runs.
        let hasRun = false;
        require.i?.push((first) => {
          if (hasRun) return;
          hasRun = true;
          guard(() => {
            findGlobal();
            bundle.noteCurrentScript();
            attachOnce(attach, bundle, isUnderstood(require, first) ? undefined : NOT_UNDERSTOOD, first);
          });
        });
      });
    },

    probe(attach) {
      whenLoaded(() => {
        for (const bundle of bundles.values())
          attachOnce(attach, bundle, isUnderstood(bundle.require) ? undefined : NOT_UNDERSTOOD);
        const [name] = updateGlobals().keys();
        if (name === undefined || attached.length > 0) return;
        const isRspack = name.startsWith('rspack');
        const info = describeBundler(
          isRspack ? { kind: 'rspack', label: 'Rspack' } : { kind: 'webpack', label: 'webpack' },
        );
        attach(closed(info, cameLate ? ARRIVED_LATE : NOT_UNDERSTOOD));
      });
    },
  };
}

/** The dev server's client tells its own window how each build went, with or without a hot runtime. */
function onDevClientMessage(look: () => void): void {
  listen(window, 'message', (event) => {
    const { source, data } = event as MessageEvent;
    if (source === window && BUILD_OUTCOMES.has(data?.type)) guard(look);
  });
}

function withoutHotRuntime(): RuntimeInfo {
  const notices = NoticeSchema.entries.topic.options.map((topic) =>
    offerPlugin('webpack', topic, NEEDS_PLUGIN),
  );
  return closed({ ...describeBundler({ kind: 'webpack', label: 'webpack or Rspack' }), notices }, HMR_IS_OFF);
}

function updateGlobals(): Map<string, unknown> {
  const names = Object.keys(window).filter((name) => UPDATE_GLOBAL.test(name));
  return new Map(names.map((name) => [name, Reflect.get(window, name)]));
}

/** A runtime assigns its global later in the script that is running now. Call the result before another script runs. */
function updateGlobalFinder(bundle: Bundle): () => void {
  let before: Map<string, unknown> | undefined = updateGlobals();
  return () => {
    if (!before) return;
    for (const [name, value] of updateGlobals()) if (before.get(name) !== value) bundle.updateGlobal ??= name;
    before = undefined;
  };
}

function isUnderstood({ i, c, m }: WebpackRequire, first?: Execution): boolean {
  const hasState = !first || ('_selfAccepted' in Object(first.module.hot) && 'parents' in first.module);
  return Array.isArray(i) && Boolean(c && m) && hasState;
}

function describe(bundle: Bundle, others: Attached[]): RuntimeInfo {
  const info = describeBundler(bundle);
  if (!bundle.isHot) Object.assign(info.unavailable, unavailable(NEED_HMR, HMR_IS_OFF));
  if (others.length === 0 && !(bundle.isFederated && bundle.name)) return info;
  const hasOwnName = bundle.name !== '' && others.every((other) => other.bundle.name !== bundle.name);
  const name = hasOwnName ? bundle.name : String(others.length + 1);
  return { ...info, id: `${info.id}-${name.replace(/[^\w-]+/g, '_')}`, label: `${info.label} (${name})` };
}

/** Tells a runtime that was there first of one that has joined it. */
function noteNeighbour({ bundle, info, host }: Attached, joined: Bundle): void {
  const { name, updateGlobal } = bundle;
  if (info.id === info.kind && name !== '' && name !== joined.name)
    host?.status.update({ label: `${info.label} (${name})` });
  // The first runtime is the one that loses its updates.
  if (bundle.isHot && joined.isHot && updateGlobal && updateGlobal === joined.updateGlobal)
    host?.status.report('rival', [
      { kind: 'shared-update-global', name: updateGlobal, sameBuild: bundle.hash === joined.hash },
    ]);
}
