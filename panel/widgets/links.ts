import { html, nothing, type TemplateResult } from 'lit';
import { formatLocation } from '../../common/format.ts';
import type { CodeLocation } from '../../runtime/model/records/code-location.ts';
import type { ViewContext } from '../view-context.ts';
import type { Action } from './controls.ts';
import { editorAction, type Position } from './editor.ts';
import { fileName, folderOf } from './format.ts';
import { icon, type IconName } from './icons.ts';

const NOT_LOADED = 'The page has not loaded it.';

// Links are buttons: an address from the page must never become an href.

export function link(text: unknown, hint: string, onClick: () => void): TemplateResult {
  const clicked = (event: Event): void => {
    event.stopPropagation();
    onClick();
  };
  return html`<button
    class="link"
    title=${hint}
    aria-label=${typeof text === 'string' ? nothing : hint}
    @click=${clicked}
  >
    ${text}
  </button>`;
}

export function locationLink(
  context: ViewContext,
  location: CodeLocation | null,
): TemplateResult | typeof nothing {
  if (!location) return nothing;
  const text = `${fileName(location.file)}:${location.line}`;
  const open = link(text, formatLocation(location), () => openLocation(context, location));
  return html`<span class="reference">${open}${editorIcon(context, location.file, location)}</span>`;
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
  return html`<span class="reference">${name}${openIcons(context, id)}</span>`;
}

/**
 * The name shows first and the folder after it, while the text stays the id, for a screen reader and for copying.
 * A click on the name selects the row, so the link is an icon. Enter opens it too.
 */
export function moduleCell(context: ViewContext, id: string, note: unknown = nothing): TemplateResult {
  const folder = folderOf(id);
  if (folder.length <= 1) return nameCell(context, id, id, note);
  return html`<span class="folder subtle" title=${id}><bdi dir="ltr">${folder}</bdi></span
    >${nameCell(context, id, fileName(id), note)}`;
}

/** For a row whose place in a tree says the rest. */
export function nameCell(context: ViewContext, id: string, name: string, note: unknown): TemplateResult {
  return html`<span class="name" title=${id}>${name}</span>${note}${openIcons(context, id)}`;
}

/** What the context menu of any row offers for its module, or for a place in that. */
export function placeActions(context: ViewContext, id: string, location?: CodeLocation | null): Action[] {
  const open = location ? () => openLocation(context, location) : moduleOpener(context, id);
  return [
    { label: 'Open in Sources', run: () => open?.(), disabledBecause: open ? undefined : NOT_LOADED },
    editorAction(context, location?.file ?? id, location),
    { label: 'Copy path', run: () => context.copy(location ? formatLocation(location) : id) },
  ];
}

/** The context menu of a row that is about a module, outside the Modules tab. */
export function moduleMenu(
  context: ViewContext,
  id: string | null | undefined,
  location?: CodeLocation | null,
): Action[][] {
  if (!id) return [];
  const disabledBecause = context.session.runtime.modules.has(id) ? undefined : NOT_LOADED;
  return [
    placeActions(context, id, location),
    [{ label: 'Show in Modules', run: () => context.showModule(id), disabledBecause }],
  ];
}

/** Nothing where the dev server cannot open this file. */
export function editorIcon(
  context: ViewContext,
  id: string,
  position?: Position,
): TemplateResult | typeof nothing {
  const { run, disabledBecause } = editorAction(context, id, position);
  return disabledBecause === undefined ? iconLink('edit', `Open ${id} in your editor`, run) : nothing;
}

function openIcons(context: ViewContext, id: string): TemplateResult {
  const open = moduleOpener(context, id);
  return html`${open ? iconLink('source', `Open ${id} in Sources`, open) : nothing}${editorIcon(context, id)}`;
}

function iconLink(name: IconName, label: string, onClick: () => void): TemplateResult {
  return html`<span class="source-icon">${link(icon(name), label, onClick)}</span>`;
}
