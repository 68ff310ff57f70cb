import { html, nothing, render, type TemplateResult } from 'lit';
import { join } from 'lit/directives/join.js';
import type { Action } from './controls.ts';
import { icon } from './icons.ts';

/** macOS makes no `contextmenu` event of a key. */
export function isMenuKey({ key, shiftKey }: KeyboardEvent): boolean {
  return key === 'ContextMenu' || (key === 'F10' && shiftKey);
}

/** Opens a context menu at the pointer, or for a key, below `anchor`. A line parts each group of actions from the next. */
export function openMenu(event: Event, groups: Action[][], anchor = event.target as Element): void {
  event.preventDefault();
  event.stopPropagation();
  const filled = groups.filter(({ length }) => length > 0);
  if (filled.length === 0) return;
  const opener = document.activeElement as HTMLElement | null;
  // The browser would dismiss an automatic popover as the button that opened it comes up.
  const menu = Object.assign(document.createElement('div'), {
    className: 'menu',
    role: 'menu',
    popover: 'manual',
  });
  const close = (): void => {
    menu.removeEventListener('focusout', onFocusOut);
    menu.remove();
  };
  const onFocusOut = ({ relatedTarget }: FocusEvent): unknown =>
    menu.contains(relatedTarget as Node) || close();
  const leave = (): void => {
    close();
    opener?.focus();
  };
  const items = filled.map((actions) => actions.map((action) => menuItem(action, leave)));
  render(join(items, html`<hr />`), menu);
  menu.addEventListener('focusout', onFocusOut);
  menu.addEventListener('keydown', (pressed) => onKeyDown(pressed, leave));
  menu.addEventListener('contextmenu', (again) => again.preventDefault());
  anchor.closest('main')?.append(menu);
  menu.showPopover();

  const { left, bottom } = anchor.getBoundingClientRect();
  const [x, y] = event instanceof MouseEvent ? [event.clientX, event.clientY] : [left + 16, bottom];
  menu.style.left = `${Math.max(0, Math.min(x, innerWidth - menu.offsetWidth))}px`;
  menu.style.top = `${Math.max(0, Math.min(y, innerHeight - menu.offsetHeight))}px`;
  menu.querySelector('button')?.focus();
}

function menuItem({ label, run, hint, pressed, disabledBecause }: Action, leave: () => void): TemplateResult {
  const choose = (): void => {
    if (disabledBecause !== undefined) return;
    leave();
    run();
  };
  return html`<button
    role=${pressed === undefined ? 'menuitem' : 'menuitemcheckbox'}
    tabindex="-1"
    title=${disabledBecause ?? hint ?? nothing}
    aria-checked=${pressed ?? nothing}
    aria-disabled=${disabledBecause !== undefined}
    @click=${choose}
    @pointermove=${({ currentTarget }: Event) => (currentTarget as HTMLElement).focus()}
  >
    ${pressed ? icon('check') : nothing}${label}
  </button>`;
}

function onKeyDown(event: KeyboardEvent, leave: () => void): void {
  const items = [...(event.currentTarget as HTMLElement).querySelectorAll('button')];
  const index = items.indexOf(event.target as HTMLButtonElement);
  const wanted = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: -1 }[event.key];
  if (wanted !== undefined) items.at(wanted % items.length)?.focus();
  else if (event.key === 'Escape' || event.key === 'Tab') leave();
  else return;
  event.preventDefault();
  // DevTools would take Escape for its drawer.
  event.stopPropagation();
}
