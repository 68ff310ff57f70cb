import { html, nothing, type TemplateResult } from 'lit';
import { count } from '../common/format.ts';
import type { HoldMode } from '../runtime/model/records/update-record.ts';
import { chooseFile, saveFile } from './files.ts';
import type { Session } from './store/session.ts';
import type { Store } from './store/store.ts';
import { button, iconButton, select, status } from './widgets/controls.ts';
import { fileName } from './widgets/format.ts';
import { icon } from './widgets/icons.ts';

const HOLD_MODES: [HoldMode, string][] = [
  ['off', 'No hold'],
  ['all', 'Hold all updates'],
  ['reloads', 'Hold only when it would reload'],
];

export function toolbar(store: Store, session: Session): TemplateResult {
  return html`<div class="toolbar" role="group" aria-label="Runtime">
    ${iconButton('reload', 'Reload the page', () => session.act({ type: 'reload' }), session.whyDisabled())}
    ${runtimeChoice(store, session)} ${connection(session)}
    <span class="divider"></span>
    ${select('Hold updates', HOLD_MODES, session.frame.state.hold, (mode) => store.hold(mode), session.whyDisabled('hold'))}
    ${overrides(store.sessions)}
    <span class="divider"></span>
    ${iconButton('import', 'Open a recording', chooseFile)} ${exportMenu(store)}
  </div>`;
}

function runtimeChoice(store: Store, session: Session): TemplateResult {
  const { sessions } = store;
  const nameOf = ({ runtime: { info }, frame }: Session): string =>
    `${info.label}${info.mode === 'production' && info.kind !== 'native' ? ' (production)' : ''}${frame.id === 0 ? '' : ` in ${frame.url.replace(/^\w+:\/\/|[?#].*/gs, '')}`}`;
  if (sessions.length === 1)
    return html`<span class="runtime-name" title=${session.frame.url}>${nameOf(session)}</span>`;
  const options = sessions.map((each): [string, string] => [each.key, nameOf(each)]);
  return select('Runtime and frame', options, session.key, (key) => store.choose(key));
}

function connection({ frame, runtime }: Session): TemplateResult | typeof nothing {
  if (frame.status === 'recorded') return nothing;
  if (frame.status === 'disconnected') return status('waiting', 'reload', 'Reconnecting');
  if (runtime.info.unavailable.modules) return status('warning', 'warning', 'Not inspected');
  if (runtime.info.server === 'disconnected') return status('bad', 'error', 'No link to the dev server');
  return html`<span class="connected" title="Connected">${status('good', 'check', 'Connected')}</span>`;
}

/** Those of every runtime and frame: an override that nobody sees would make the app a riddle. */
function overrides(sessions: Session[]): TemplateResult {
  const overridden = sessions.filter(({ runtime }) => runtime.overrides.size > 0);
  const all = overridden.flatMap(({ runtime }) => [...runtime.overrides.values()]);
  const [first] = all;
  if (!first) return html`<span class="subtle no-overrides">No overrides</span>`;

  const label =
    all.length === 1 ? `${first.policy} ${fileName(first.module)}` : count(all.length, 'override');
  const listed = all.slice(0, 20).map(({ module, policy }) => `${policy} ${module}`);
  return html`<button
    class="overrides"
    aria-label="Clear overrides: ${label}"
    title=${['Click to clear:', ...listed].join('\n')}
    @click=${() => overridden.forEach((session) => session.act({ type: 'clear-overrides' }))}
  >
    ${icon('flag')}<span>${label}</span>${icon('close')}
  </button>`;
}

function exportMenu(store: Store): TemplateResult {
  const save = (): void => {
    const withAttachments = document.querySelector<HTMLInputElement>('#export input')?.checked ?? false;
    document.querySelector<HTMLElement>('#export')?.hidePopover();
    const name = `hotscope-${new Date().toISOString().slice(0, 19).replaceAll(':', '-')}.json`;
    store.report(store.exportRecording(withAttachments).then((text) => saveFile(name, text)));
  };
  return html`
    <button
      class="icon-button"
      popovertarget="export"
      aria-label="Export the recording"
      title="Export the recording"
    >
      ${icon('export')}
    </button>
    <div id="export" popover>
      <p>Saves modules, updates, hashes and leaks as JSON, to open in this panel without the app.</p>
      <label class="checkbox"><input type="checkbox" />Include module source and hot.data</label>
      ${button('Export', save, { primary: true })}
    </div>
  `;
}
