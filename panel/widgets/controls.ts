import { html, nothing, type TemplateResult } from 'lit';
import { icon, type IconName } from './icons.ts';

export interface ButtonOptions {
  /** Why it cannot be used now. It stays focusable, so that the reason can be read by keyboard too. */
  disabledBecause?: string;
  hint?: string;
  pressed?: boolean;
  primary?: boolean;
}

/** Something to do, as a button or in a menu. */
export interface Action extends ButtonOptions {
  label: string;
  run(): void;
}

export function actionButtons(actions: Action[]): TemplateResult {
  return html`<div class="actions">
    ${actions.map((action) => button(action.label, action.run, action))}
  </div>`;
}

export function button(label: string, onClick: () => void, options: ButtonOptions = {}): TemplateResult {
  const { disabledBecause, hint, pressed, primary } = options;
  return html`<button
    class=${primary ? 'primary' : nothing}
    title=${disabledBecause ?? hint ?? nothing}
    aria-disabled=${disabledBecause !== undefined}
    aria-pressed=${pressed ?? nothing}
    @click=${() => disabledBecause === undefined && onClick()}
  >
    ${pressed ? icon('check') : nothing}${label}
  </button>`;
}

export function iconButton(
  name: IconName,
  label: string,
  onClick: () => void,
  disabledBecause?: string,
): TemplateResult {
  return html`<button
    class="icon-button"
    aria-label=${label}
    title=${disabledBecause ?? label}
    aria-disabled=${disabledBecause !== undefined}
    @click=${() => disabledBecause === undefined && onClick()}
  >
    ${icon(name)}
  </button>`;
}

/** A choice between a few ways to look at one thing. */
export function chips<Name extends string>(
  label: string,
  names: readonly Name[],
  current: Name,
  onChoose: (name: Name) => void,
): TemplateResult {
  return html`<div class="chips" role="group" aria-label=${label}>
    ${names.map((name) => html`<button aria-pressed=${name === current} @click=${() => onChoose(name)}>${name}</button>`)}
  </div>`;
}

export function checkbox(
  label: unknown,
  checked: boolean,
  onChange: (checked: boolean) => void,
): TemplateResult {
  const changed = (event: Event): void => onChange((event.target as HTMLInputElement).checked);
  return html`<label class="checkbox"
    ><input type="checkbox" .checked=${checked} @change=${changed} />${label}</label
  >`;
}

export function select<Value extends string>(
  label: string,
  options: [value: Value, text: string][],
  current: Value,
  onChange: (value: Value) => void,
  disabledBecause?: string,
): TemplateResult {
  return html`<select
    aria-label=${label}
    title=${disabledBecause ?? label}
    ?disabled=${disabledBecause !== undefined}
    @change=${(event: Event) => onChange((event.target as HTMLSelectElement).value as Value)}
  >
    ${options.map(([value, text]) => html`<option value=${value} .selected=${value === current}>${text}</option>`)}
  </select>`;
}

export type Tone = 'good' | 'warning' | 'bad' | 'waiting' | 'plain';

/** A state in colour, and never in colour alone. */
export function status(tone: Tone, name: IconName, text: string): TemplateResult {
  return html`<span class="status ${tone}">${icon(name)}${text}</span>`;
}

export function banner(name: IconName, content: unknown, tone: Tone = 'plain'): TemplateResult {
  return html`<div class="banner ${tone}">${icon(name)}${content}</div>`;
}

/** What a view shows in place of rows: what is missing, and what to do. */
export function emptyState(title: string, advice: unknown, actions: unknown = nothing): TemplateResult {
  return html`<div class="empty-state">
    <h2>${title}</h2>
    <p>${advice}</p>
    <div class="actions">${actions}</div>
  </div>`;
}
