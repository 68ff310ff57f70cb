import { html, nothing, type TemplateResult } from 'lit';
import { problemsOf } from '../runtime/analysis/problems.ts';
import type { RuntimeState } from '../runtime/model/state.ts';
import { TONES } from './problems/severity.ts';

const TABS = ['Modules', 'Updates', 'Problems', 'Dynamic imports', 'Cleanup'] as const;
export type Tab = (typeof TABS)[number];

export function tabStrip(current: Tab, runtime: RuntimeState, onChoose: (tab: Tab) => void): TemplateResult {
  const onKeyDown = ({ key, currentTarget }: KeyboardEvent): void => {
    const index = TABS.indexOf(current);
    const wanted = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[key];
    if (wanted === undefined) return;
    const tab = (currentTarget as HTMLElement).children[(wanted + TABS.length) % TABS.length] as HTMLElement;
    tab.focus();
    tab.click();
  };
  const tab = (name: Tab): TemplateResult =>
    html`<button
      role="tab"
      aria-selected=${name === current}
      tabindex=${name === current ? 0 : -1}
      @click=${() => onChoose(name)}
    >
      ${label(name)}${badge(name, runtime)}
    </button>`;
  return html`<div class="tabs" role="tablist" aria-label="Views" @keydown=${onKeyDown}>
    ${TABS.map(tab)}
  </div>`;
}

/** A narrow panel has room for the first word alone. */
function label(tab: Tab): TemplateResult {
  const [first, ...rest] = tab.split(/(?= )/);
  return html`<span>${first}<span class="when-wide">${rest}</span></span>`;
}

/** Calls the user to a tab that has bad news. */
function badge(tab: Tab, runtime: RuntimeState): TemplateResult | typeof nothing {
  const { leaks, updates } = runtime;
  const problems = tab === 'Problems' ? problemsOf(runtime) : [];
  if (problems[0])
    return html`<span class="badge ${TONES[problems[0].severity]}" title="Problems"
      >${problems.length}</span
    >`;
  if (tab === 'Cleanup' && leaks.size > 0)
    return html`<span class="badge warning" title="Leaks">${leaks.size}</span>`;
  const failed = tab === 'Updates' && [...updates.values()].at(-1)?.outcome === 'failed';
  return failed ? html`<span class="badge bad" title="The last update failed">!</span>` : nothing;
}
