import { html, type TemplateResult } from 'lit';
import { chooseFile } from './files.ts';
import type { Store } from './store/store.ts';
import { button, emptyState } from './widgets/controls.ts';

/** The whole panel while it has nothing to inspect: why, and what to do. */
export function noRuntime(store: Store): TemplateResult {
  const open = button('Open a recording', chooseFile);
  const reload = html`${button('Reload page', () => store.transport.reloadPage(), { primary: true })}${open}`;
  switch (store.site?.kind) {
    case undefined:
      return emptyState(
        'Looking for a module runtime…',
        'If the page is paused in the debugger, resume it.',
        open,
      );
    case 'listening':
      return emptyState(
        'No module runtime on this page',
        'Hotscope inspects apps served by hotscope dev, Meteor, Vite, Rspack and webpack. It connects as soon as one starts.',
        open,
      );
    case 'needs-reload':
      return emptyState(
        'Reload to record from the start',
        'This page loaded before Hotscope was on for it.',
        reload,
      );
    case 'not-enabled':
      return emptyState(
        `Hotscope is off for ${store.site.origin}`,
        'Click the Hotscope icon among the extensions in Chrome’s toolbar, choose “Turn on for this site”, and reload.',
        open,
      );
    case 'unsupported':
      return emptyState('This page cannot be inspected', 'Hotscope inspects http and https pages.', open);
  }
}
