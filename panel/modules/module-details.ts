import { html, nothing, type TemplateResult } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import { list } from '../../common/format.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { predictSave } from '../../runtime/analysis/rules/index.ts';
import { outlookOf } from '../../runtime/analysis/save-outlook.ts';
import { suggestAccepts } from '../../runtime/analysis/suggestions.ts';
import type { ModuleDetails, PreviewLine } from '../../runtime/model/records/module-details.ts';
import type { ModuleRecord, Override } from '../../runtime/model/records/module-record.ts';
import { problemsSection } from '../problems/problem-details.ts';
import { pathPicture } from '../updates/path-picture.ts';
import { suggestionsSection } from '../updates/suggestions.ts';
import type { ViewContext } from '../view-context.ts';
import type { Answer } from '../widgets/answer.ts';
import { button, status } from '../widgets/controls.ts';
import { facts, lines, listSection, section, subtle } from '../widgets/details.ts';
import { formatBytes } from '../widgets/format.ts';
import { locationLink, moduleReference } from '../widgets/links.ts';
import { policyStatus } from './module-status.ts';

export function moduleDetails(
  context: ViewContext,
  module: ModuleRecord,
  answer: Answer<'inspect'>,
): TemplateResult {
  const { session } = context;
  const reference = (id: string): TemplateResult => moduleReference(context, id);
  const isHot = session.whyMissing('updates') === undefined;
  return html`
    ${actions(context, module)}
    ${module.failed ? html`<p class="lead">${status('bad', 'error', 'Its last run threw.')}</p>` : nothing}
    ${module.warnings.map((warning) => html`<p class="lead">${status('warning', 'warning', warning)}</p>`)}
    ${problemsSection(
      context,
      problemsOf(session.runtime).filter((problem) => problem.module === module.id),
    )}
    ${isHot ? onSave(context, module.id) : html`<p class="lead subtle">${session.whyMissing('updates')}</p>`}
    ${section(
      'Module',
      facts([
        ['Policy', isHot ? policyStatus(session.runtime, module) : null],
        ['Accepts for', list(module.acceptedImports)],
        ['Entry', module.entry ? 'yes' : null],
        ['Package', module.packageName],
        ['Runs', module.runs],
        ['Size', formatBytes(module.size)],
        ['Exports', module.exports && (module.exports.join(', ') || 'nothing')],
      ]),
    )}
    ${listSection('Importers', session.runtime.importers.membersOf(module.id), reference)}
    ${listSection('Imports', module.imports, reference)}
    ${listSection('Dispose handlers', module.disposeHandlers, ({ name, registeredBy, location }) => html`<span>${name || '(anonymous)'} ${registeredBy ? subtle(`by ${registeredBy}`) : nothing}</span>${locationLink(context, location)}`)}
    ${
      isHot
        ? section(
            'hot.data',
            answer.render(({ data }) => (data ? outline(data) : subtle('null, as on every first run'))),
          )
        : nothing
    }
    ${
      session.whyMissing('leaks')
        ? nothing
        : section(
            'Holds',
            answer.render((details) => holdings(context, details)),
          )
    }
  `;
}

function actions({ session }: ViewContext, { id: module }: ModuleRecord): TemplateResult {
  const forced = session.runtime.overrides.get(module)?.policy;
  const force = (policy: Override | null) => () => session.act({ type: 'force', module, policy });
  const reloads = predictSave(session.runtime, [module]).outcome === 'reload';
  return html`<div class="actions">
    ${button('Force accept', force('accept'), { pressed: forced === 'accept', disabledBecause: session.whyDisabled('force-accept') })}
    ${button('Force decline', force('decline'), { pressed: forced === 'decline', disabledBecause: session.whyDisabled('force-decline') })}
    ${button('Clear', force(null), { disabledBecause: session.whyDisabled() ?? (forced ? undefined : 'This module has no override.') })}
    ${button('Re-run', () => session.act({ type: 'rerun', module }), {
      hint: 'Run it again, as if it were saved unchanged',
      disabledBecause:
        session.whyDisabled('rerun') ??
        (reloads ? 'A save of this module would reload the page.' : undefined),
    })}
  </div>`;
}

const VERDICTS = {
  hot: status('good', 'check', 'A save is hot.'),
  reload: status('warning', 'reload', 'A save reloads the page.'),
  ignored: status('plain', 'skip', 'A save does nothing.'),
};

const DOUBTFUL = status('warning', 'warning', 'A save is hot.');

function onSave(context: ViewContext, id: string): TemplateResult {
  const { runtime } = context.session;
  const prediction = outlookOf(runtime, [id]);
  return html`
    ${section(
      'On save',
      html`<p>
          ${prediction.outcome === 'hot' && prediction.warnings.length > 0 ? DOUBTFUL : VERDICTS[prediction.outcome]}
          ${prediction.reason}
        </p>
        ${prediction.warnings.map((warning) => html`<p>${status('warning', 'warning', warning)}</p>`)}
        ${pathPicture(context, { ...prediction, changed: [id] })}`,
    )}
    ${suggestionsSection(context, suggestAccepts(runtime, [id], prediction))}
  `;
}

function outline(data: PreviewLine[]): TemplateResult {
  const line = ({ depth, key, text }: PreviewLine): TemplateResult =>
    html`<div style=${styleMap({ paddingLeft: `${depth * 12}px` })}>
      <span class="key">${key}</span>${key && text ? ': ' : ''}${text}
    </div>`;
  return html`<div class="outline">${data.map(line)}</div>`;
}

function holdings(context: ViewContext, details: ModuleDetails): TemplateResult {
  if (details.holdings.length === 0)
    return subtle('No listeners, timers or other side effects that Hotscope can see');
  return lines(
    details.holdings,
    ({ kind, label, location }) =>
      html`<span>${subtle(kind)} ${label}</span>${locationLink(context, location)}`,
  );
}
