import { html, nothing, type TemplateResult } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import { list } from '../../common/format.ts';
import { fileOf } from '../../runtime/analysis/files.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { outlookOf } from '../../runtime/analysis/save-outlook.ts';
import { suggestAccepts } from '../../runtime/analysis/suggestions.ts';
import type { ModuleDetails, PreviewLine } from '../../runtime/model/records/module-details.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import { problemsSection } from '../problems/problem-details.ts';
import { pathPicture } from '../updates/path-picture.ts';
import { suggestionsSection } from '../updates/suggestions.ts';
import type { ViewContext } from '../view-context.ts';
import type { Answer } from '../widgets/answer.ts';
import { actionButtons, status } from '../widgets/controls.ts';
import { facts, lines, listSection, section, subtle } from '../widgets/details.ts';
import { formatBytes } from '../widgets/format.ts';
import { locationLink, moduleReference } from '../widgets/links.ts';
import { moduleActions } from './module-actions.ts';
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
    ${actionButtons(moduleActions(context, module.id))}
    ${module.failed ? html`<p class="lead">${status('bad', 'error', 'Its last run threw.')}</p>` : nothing}
    ${module.warnings.map((warning) => html`<p class="lead">${status('warning', 'warning', warning)}</p>`)}
    ${problemsSection(
      context,
      problemsOf(session.runtime).filter((problem) =>
        [problem.module, fileOf(session.runtime, problem.module ?? '')].includes(module.id),
      ),
    )}
    ${isHot ? onSave(context, module.id) : html`<p class="lead subtle">${session.whyMissing('updates')}</p>`}
    ${section(
      'Module',
      facts([
        ['Policy', isHot ? policyStatus(session.runtime, module) : null],
        ['Accepts for', list(module.acceptedImports)],
        ['Part of', module.partOf && reference(module.partOf)],
        ['Entry', module.entry ? 'yes' : module.isEager ? 'no, but loaded eagerly' : null],
        ['Package', module.packageName],
        ['Runs', module.runs],
        ['Size', formatBytes(module.size)],
        ['Exports', module.exports && (module.exports.join(', ') || 'nothing')],
      ]),
    )}
    ${listSection('Parts', session.runtime.parts.membersOf(module.id), reference)}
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

const VERDICTS = {
  hot: status('good', 'check', 'A save is hot.'),
  reload: status('warning', 'reload', 'A save reloads the page.'),
  ignored: status('plain', 'skip', 'A save does nothing.'),
};

const DOUBTFUL = status('warning', 'warning', 'A save is hot.');

function onSave(context: ViewContext, id: string): TemplateResult {
  const { runtime } = context.session;
  const prediction = outlookOf(runtime, [fileOf(runtime, id)]);
  return html`
    ${section(
      'On save',
      html`<p>
          ${prediction.outcome === 'hot' && prediction.warnings.length > 0 ? DOUBTFUL : VERDICTS[prediction.outcome]}
          ${prediction.reason}
        </p>
        ${prediction.warnings.map((warning) => html`<p>${status('warning', 'warning', warning)}</p>`)}
        ${pathPicture(context, { ...prediction, changed: [fileOf(runtime, id)] })}`,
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
