import { html, nothing, type TemplateResult } from 'lit';
import type { Problem } from '../../runtime/model/records/problem.ts';
import type { ViewContext } from '../view-context.ts';
import { button } from '../widgets/controls.ts';
import { code, facts, lines, section } from '../widgets/details.ts';
import { formatTime } from '../widgets/format.ts';
import { link, locationLink, moduleReference } from '../widgets/links.ts';
import { severityStatus } from './severity.ts';

export function problemDetails(context: ViewContext, problem: Problem): TemplateResult {
  const { message, evidence, module, location } = problem;
  const update = context.session.runtime.updates.get(problem.update ?? -1);
  const place = facts([
    ['Module', module && moduleReference(context, module)],
    ['At', locationLink(context, location)],
    [
      'Update',
      update && link(formatTime(update.time), 'Show it in Updates', () => context.showUpdate(update.id)),
    ],
  ]);
  return html`
    <p class="lead">${message}</p>
    ${problem.fix === null ? nothing : section('Fix', fixOf(context, problem))}
    ${section('Observed', html`<div class="evidence">${lines(evidence, (line) => line)}</div>`)}
    ${module || location || update ? section('Place', place) : nothing}
  `;
}

/** For the details of a module or an update. */
export function problemsSection(context: ViewContext, problems: Problem[]): TemplateResult | typeof nothing {
  if (problems.length === 0) return nothing;
  const describe = (problem: Problem): TemplateResult =>
    html`<div class="problem">
      <p>${severityStatus(problem.severity, problem.message)}</p>
      ${fixOf(context, problem)}
    </div>`;
  return section(`Problems (${problems.length})`, lines(problems, describe));
}

function fixOf(context: ViewContext, { fix }: Problem): TemplateResult | typeof nothing {
  if (fix === null) return nothing;
  const [sentence, ...rest] = fix.split('\n');
  const snippet = rest.join('\n');
  return html`<p>${sentence}</p>
    ${snippet ? html`<div class="snippet">${code(snippet)}${button('Copy code', () => context.copy(snippet))}</div>` : nothing}`;
}
