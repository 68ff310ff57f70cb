import { html, nothing, type TemplateResult } from 'lit';
import { join } from 'lit/directives/join.js';
import { problemsOfUpdate } from '../../runtime/analysis/problems.ts';
import type { UpdateError, UpdateRecord, UpdateStep } from '../../runtime/model/records/update-record.ts';
import { problemsSection } from '../problems/problem-details.ts';
import type { ViewContext } from '../view-context.ts';
import { status } from '../widgets/controls.ts';
import { listSection, section, subtle } from '../widgets/details.ts';
import { formatDuration } from '../widgets/format.ts';
import { locationLink, moduleReference } from '../widgets/links.ts';
import { diffSections } from './diff.ts';
import { pathPicture } from './path-picture.ts';
import { suggestionsSection } from './suggestions.ts';
import { trailSection } from './trail.ts';

const MOST_LINKS_IN_CHAIN = 50;

export function updateDetails(context: ViewContext, update: UpdateRecord): TemplateResult {
  const { reason, errors, blockers, suggestions, changed, steps } = update;
  const reference = (id: string): TemplateResult => moduleReference(context, id);
  const stepsOf = (wanted: UpdateStep['action']): UpdateStep[] =>
    steps.filter(({ action }) => action === wanted);
  const timed = ({ module, duration, untimed }: UpdateStep): TemplateResult =>
    html`${reference(module)}<span class="figure">${untimed ? 'not timed' : formatDuration(duration)}</span>`;
  // A problem that only repeats the reason, or a suggestion, would say it twice.
  const problems = problemsOfUpdate(context.session.runtime, update).filter(
    ({ message, fix }) => message !== reason || (fix !== null && suggestions.length === 0),
  );
  const picture = pathPicture(context, update);
  return html`
    <p class="lead">${reason}</p>
    ${update.predicted && update.outcome !== 'failed' ? html`<p class="lead subtle">The import graph had predicted “${update.predicted}”.</p>` : nothing}
    ${problemsSection(context, problems)}
    ${listSection('Errors', errors, (error) => describeError(context, error))}
    ${suggestionsSection(context, suggestions)} ${diffSections(context, update)} ${trailSection(update)}
    ${picture === nothing ? nothing : section('Path', picture)}
    ${listSection('Blocked chains', blockers, ({ chain }) => html`<span>${join(chain.slice(0, MOST_LINKS_IN_CHAIN).map(reference), ' → ')}${chain.length > MOST_LINKS_IN_CHAIN ? ' → …' : ''}</span>`)}
    ${listSection('Changed', changed, reference)} ${listSection('Disposed', stepsOf('dispose'), timed)}
    ${listSection('Re-run', stepsOf('run'), timed)}
  `;
}

function describeError(
  context: ViewContext,
  { action, module, message, location }: UpdateError,
): TemplateResult {
  const during = { fetch: 'while loading', dispose: 'in a dispose handler of', run: 'while running' }[action];
  return html`<div>
    <p>${status('bad', 'error', message)}</p>
    <p>
      ${subtle(during)} ${moduleReference(context, module)} ${location ? subtle('at') : nothing}
      ${locationLink(context, location)}
    </p>
  </div>`;
}
