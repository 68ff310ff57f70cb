import { html, nothing, type TemplateResult } from 'lit';
import { formatLocation } from '../../common/format.ts';
import type { CodeLocation } from '../../runtime/model/records/code-location.ts';
import type { ViewContext } from '../view-context.ts';
import { fileName } from './format.ts';
import { icon } from './icons.ts';

// Links are buttons: an address from the page must never become an href.

export function link(text: unknown, hint: string, onClick: () => void): TemplateResult {
  const clicked = (event: Event): void => {
    event.stopPropagation();
    onClick();
  };
  return html`<button class="link" title=${hint} @click=${clicked}>${text}</button>`;
}

export function locationLink(
  context: ViewContext,
  location: CodeLocation | null,
): TemplateResult | typeof nothing {
  if (!location) return nothing;
  const text = `${fileName(location.file)}:${location.line}`;
  return link(text, formatLocation(location), () => openLocation(context, location));
}

export function openLocation(context: ViewContext, location: CodeLocation): void {
  const { url, line, column } = location.compiled ?? location;
  context.openSource(url, line, column);
}

/** Undefined if Sources cannot have the module, because it is not loaded. */
export function moduleOpener(context: ViewContext, id: string): (() => void) | undefined {
  const url = context.session.runtime.modules.get(id)?.url;
  return url ? () => context.openSource(url) : undefined;
}

export function sourceLink(context: ViewContext, id: string): TemplateResult {
  const open = moduleOpener(context, id);
  return open ? link(id, `Open ${id} in Sources`, open) : html`<span title=${id}>${id}</span>`;
}

/** For a module that the user may want to go on to: its name selects it, and the icon beside it opens it. */
export function moduleReference(context: ViewContext, id: string): TemplateResult {
  const loaded = context.session.runtime.modules.has(id);
  const name = loaded ? link(id, `Show ${id} in Modules`, () => context.showModule(id)) : id;
  return html`<span class="reference">${name}${sourceIcon(context, id)}</span>`;
}

/** In a row, a click on the name selects the row, so the link is an icon. Enter opens it too. */
export function moduleCell(context: ViewContext, id: string, note: unknown = nothing): TemplateResult {
  const name = fileName(id);
  const folder = html`<span class="subtle">${id.slice(0, id.length - name.length)}</span>`;
  return html`<span class="path" title=${id}><bdi dir="ltr">${folder}${name}</bdi></span
    >${note}${sourceIcon(context, id)}`;
}

function sourceIcon(context: ViewContext, id: string): TemplateResult | typeof nothing {
  const open = moduleOpener(context, id);
  return open
    ? html`<span class="source-icon">${link(icon('source'), `Open ${id} in Sources`, open)}</span>`
    : nothing;
}
