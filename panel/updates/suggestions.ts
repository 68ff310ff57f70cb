import { html, nothing, type TemplateResult } from 'lit';
import { list } from '../../common/format.ts';
import { acceptCode } from '../../runtime/analysis/hot-code.ts';
import type { Suggestion } from '../../runtime/model/records/update-record.ts';
import type { ViewContext } from '../view-context.ts';
import { button, status } from '../widgets/controls.ts';
import { section } from '../widgets/details.ts';
import { sourceLink } from '../widgets/links.ts';

export function suggestionsSection(
  context: ViewContext,
  suggestions: Suggestion[],
): TemplateResult | typeof nothing {
  if (suggestions.length === 0) return nothing;
  return section(
    'To make it hot',
    suggestions.slice(0, MOST_SHOWN).map((each) => suggestion(context, each)),
  );
}

const MOST_SHOWN = 10;

function suggestion(context: ViewContext, { module, staleExports }: Suggestion): TemplateResult {
  const { session } = context;
  const tried = session.runtime.overrides.get(module)?.policy === 'accept';
  const tryIt = (): void => session.act({ type: 'force', module, policy: tried ? null : 'accept' });
  const line = acceptCode(session.runtime.info, module);
  const warning = `Its importers would keep the old ${list(staleExports)}.`;
  return html`<div class="suggestion">
    <p>Accept updates in ${sourceLink(context, module)}.</p>
    ${staleExports.length > 0 ? html`<p>${status('warning', 'warning', warning)}</p>` : nothing}
    <div class="actions">
      ${button('Try as override', tryIt, { pressed: tried, disabledBecause: session.whyDisabled('force-accept') })}
      ${button('Copy code', () => context.copy(line), { hint: line })}
    </div>
  </div>`;
}
