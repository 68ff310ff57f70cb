import { html, nothing, type TemplateResult } from 'lit';
import { count } from '../common/format.ts';
import type { Session } from './store/session.ts';
import type { Store } from './store/store.ts';
import { banner, button, iconButton } from './widgets/controls.ts';

/** What the user must see whichever tab is open. */
export function banners(store: Store): TemplateResult {
  const { recording } = store;
  const exported = new Date(recording?.exportedAt ?? 0).toLocaleString();
  return html`
    ${recording ? banner('info', html`<span>Recording ${recording.name}, exported ${exported}</span>${button('Close recording', () => store.closeRecording())}`) : nothing}
    ${store.sessions.map(compileBanner)}
    ${recording ? nothing : store.sessions.map((session) => heldBanner(store, session))}
  `;
}

export function toast(store: Store): TemplateResult {
  const { message } = store;
  const content =
    message &&
    html`<span>${message.text}</span>${iconButton('close', 'Dismiss', () => store.say(undefined))}`;
  return html`<div class="toast" role="status">
    ${message ? banner(message.kind, content, message.kind === 'error' ? 'bad' : 'plain') : nothing}
  </div>`;
}

function compileBanner({ runtime }: Session): TemplateResult | typeof nothing {
  const { compileError } = runtime.info;
  return compileError
    ? banner(
        'error',
        html`<span class="one-line" title=${compileError}>The app does not compile: ${compileError}</span>`,
        'bad',
      )
    : nothing;
}

function heldBanner(store: Store, session: Session): TemplateResult | typeof nothing {
  const held = [...session.runtime.updates.values()].filter(({ outcome }) => outcome === 'held');
  if (held.length === 0) return nothing;
  const effect = held.some(({ expected }) => expected === 'reload') ? 'will reload the page' : 'will be hot';
  const options = { disabledBecause: session.whyDisabled() };
  return banner(
    'pause',
    html`<span>${count(held.length, 'update')} held. Applying ${effect}.</span>
      ${button('Apply', () => store.report(session.frame.execute({ type: 'apply-held' })), { ...options, primary: true })}
      ${button('Reload', () => session.act({ type: 'reload' }), options)}`,
    'waiting',
  );
}
