import { html, nothing } from 'lit';
import { customElement } from 'lit/decorators.js';
import { count } from '../../common/format.ts';
import { explainProblem } from '../../runtime/analysis/explain.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { type Problem, SEVERITIES } from '../../runtime/model/records/problem.ts';
import { emptyState } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';
import { moduleCell, moduleMenu, moduleOpener, openLocation } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { problemDetails } from './problem-details.ts';
import { severityStatus } from './severity.ts';

/** What is wrong and not mended yet, worst first. */
@customElement('problems-view')
export class ProblemsView extends ListView<Problem> {
  protected readonly topic = 'problems';

  protected listing(): Listing<Problem> {
    const { context } = this;
    const blindBecause = context.session.whyMissing('updates');
    return {
      label: 'Problems',
      rows: problemsOf(this.runtime),
      keyOf: ({ code, module, message }) => `${code} ${module} ${message}`,
      textOf: ({ severity, code, module, message }) => `${severity} ${code} ${module ?? ''} ${message}`,
      open: ({ location, module }) =>
        location ? openLocation(context, location) : moduleOpener(context, module ?? '')?.(),
      menuOf: (problem) => [
        ...moduleMenu(context, problem.module, problem.location),
        [{ label: 'Copy the problem', run: () => context.copy(explainProblem(problem)) }],
      ],
      empty: emptyState(
        'No problems seen',
        blindBecause
          ? `${blindBecause} Scripts that fail to load are listed here.`
          : 'A save that does nothing, breaks the page, leaves it stale or loses its state is listed here, with the cause.',
      ),
      columns: [
        {
          title: 'Severity',
          width: 80,
          cell: ({ severity }) => severityStatus(severity),
          sortKey: ({ severity }) => SEVERITIES.indexOf(severity),
        },
        {
          title: 'Problem',
          width: 400,
          grows: true,
          cell: ({ message }) => html`<span title=${message}>${message}</span>`,
          sortKey: ({ code }) => code,
        },
        {
          title: 'Module',
          width: 100,
          grows: true,
          needsWidth: 760,
          isBlank: ({ module }) => module === null,
          cell: ({ module }) => (module === null ? nothing : moduleCell(context, module)),
          sortKey: ({ module }) => module ?? '',
        },
      ],
      details: (problem) => ({
        title: html`${severityStatus(problem.severity)} ${subtle(problem.code)}`,
        body: problemDetails(context, problem),
      }),
    };
  }

  protected summary(): unknown[] {
    const bySeverity = Map.groupBy(problemsOf(this.runtime), ({ severity }) => severity);
    return [...bySeverity].map(([severity, { length }]) =>
      severity === 'info' ? `${length} info` : count(length, severity),
    );
  }
}
