import { html, nothing, type TemplateResult } from 'lit';
import type { Session } from '../store/session.ts';
import type { ViewContext } from '../view-context.ts';
import type { Action } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';
import { moduleCell } from '../widgets/links.ts';

const SHORT_HASH = 10;

export function hashCell(hash: string): TemplateResult {
  return html`<code title=${hash}>${hash.slice(0, SHORT_HASH)}</code>`;
}

/** The first of some modules, and how many more there are. */
export function modulesCell(context: ViewContext, [first, ...others]: string[]): unknown {
  return first === undefined
    ? nothing
    : moduleCell(context, first, others.length > 0 ? subtle(`+${others.length}`) : nothing);
}

export function evictAction(session: Session, label: string, hashes: string[], whyNone: string): Action {
  const disabledBecause = session.whyDisabled('cache') ?? (hashes.length === 0 ? whyNone : undefined);
  return { label, run: () => session.act({ type: 'evict', hashes }), disabledBecause };
}
