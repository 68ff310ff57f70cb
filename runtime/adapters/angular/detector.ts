import type { Detector } from '../../agent/adapter.ts';
import { HOT_FEATURES, type RuntimeInfo } from '../../model/records/runtime-info.ts';
import { describeBundler, whenLoaded } from '../bundlers/attach.ts';
import { onViteSocket } from '../bundlers/vite-socket.ts';
import { closed, unavailable } from '../shared/unavailable.ts';
import { ARRIVED_LATE } from '../shared/wording.ts';
import { AngularAdapter } from './adapter.ts';

const OVERLAY = 'vite-error-overlay';

const NEVER_RERUNS =
  'ng serve never runs a module a second time: it swaps templates and styles, and reloads the page for all other code.';
const NO_SOCKET = 'ng serve tells this page of no save, as with --no-live-reload.';

function describeCli(): RuntimeInfo {
  const info = describeBundler({ kind: 'vite', label: 'Angular CLI' });
  const ofModules = HOT_FEATURES.filter((feature) => feature !== 'updates' && feature !== 'hold');
  return { ...info, unavailable: { ...info.unavailable, ...unavailable(ofModules, NEVER_RERUNS) } };
}

/** Finds `ng serve`, which runs esbuild's bundles behind Vite's client. It takes the id that Vite's detector would. */
export function createAngularDetector(): Detector {
  let cameLate = false;
  let adapter: AngularAdapter | undefined;
  return {
    name: 'angular',

    watch(attach) {
      cameLate = customElements.get(OVERLAY) !== undefined;
      onViteSocket((socket) => {
        if (adapter) return adapter.connection.watch(socket);
        const root = findRoot();
        if (root) attach(describeCli(), (host) => (adapter = new AngularAdapter(host, root, socket)));
      });
    },

    probe(attach) {
      whenLoaded(() => {
        if (!adapter && findRoot()) attach(closed(describeCli(), cameLate ? ARRIVED_LATE : NO_SOCKET));
      });
    },
  };
}

/**
 * The address of the CLI's output, if this is its page. That has to be known before Angular has run. Any app may have
 * a main.js, but the CLI also cuts the advice on Vite's config out of the overlay of Vite's client.
 */
function findRoot(): URL | undefined {
  const main = document.querySelector<HTMLScriptElement>(
    'script[type=module]:is([src="main.js"], [src^="main-"])',
  );
  const Overlay = customElements.get(OVERLAY);
  if (!main || !Overlay) return undefined;
  const sample = new Overlay({ message: '', stack: '' }) as HTMLElement & { close(): void };
  const has = (part: string): boolean => Boolean(sample.shadowRoot?.querySelector(`[part=${part}]`));
  sample.close();
  return has('tip') && !has('config-option-name') ? new URL('.', main.src) : undefined;
}
