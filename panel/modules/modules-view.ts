import { html, nothing } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { join } from 'lit/directives/join.js';
import { count, formatNumber } from '../../common/format.ts';
import { problemsOf } from '../../runtime/analysis/problems.ts';
import { outlookOf } from '../../runtime/analysis/save-outlook.ts';
import { summarize, type Summary } from '../../runtime/analysis/summary.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import { problemMark } from '../problems/severity.ts';
import { Answer } from '../widgets/answer.ts';
import { sizeColumn } from '../widgets/columns.ts';
import { button, checkbox, emptyState, status } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';
import { fileName } from '../widgets/format.ts';
import { link, moduleCell, moduleOpener, sourceLink } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { Memo } from '../widgets/memo.ts';
import { sortBy } from '../widgets/sort-by.ts';
import type { Column } from '../widgets/table-lines.ts';
import { moduleDetails } from './module-details.ts';
import { packageGroup, policyStatus, saveStatus } from './module-status.ts';

/** The loaded modules, and what a save of each would do. */
@customElement('modules-view')
export class ModulesView extends ListView<ModuleRecord> {
  protected readonly topic = 'modules';
  @state() private onlyReloading = false;

  private readonly rows = new Memo<ModuleRecord[]>();
  private readonly summaries = new Memo<Summary>();
  private readonly answer = new Answer(this, 'inspect', () => {
    const module = this.runtime.modules.get(this.selected ?? '');
    return module && { session: this.context.session, module: module.id, version: module };
  });

  override select(id: string): void {
    super.select(id);
    this.onlyReloading = false;
  }

  private get predicts(): boolean {
    return this.context.session.whyMissing('updates') === undefined;
  }

  private get saves(): Summary {
    return this.summaries.of([this.runtime, this.runtime.graphRevision], () => summarize(this.runtime));
  }

  protected listing(): Listing<ModuleRecord> {
    const { context, runtime } = this;
    const onlyReloading = this.onlyReloading && this.predicts;
    return {
      label: 'Modules',
      rows: this.rows.of([runtime, runtime.graphRevision, onlyReloading], () =>
        this.listModules(onlyReloading),
      ),
      keyOf: ({ id }) => id,
      groupOf: packageGroup,
      textOf: ({ id }) => id,
      open: ({ id }) => moduleOpener(context, id)?.(),
      empty: onlyReloading
        ? emptyState(
            'Every save is hot',
            'No module of the app reloads the page.',
            button('Show all modules', () => (this.onlyReloading = false)),
          )
        : emptyState(
            'No modules',
            context.session.whyMissing('modules') ?? 'The runtime has not run any module yet.',
          ),
      columns: [
        {
          title: 'Module',
          width: 'minmax(120px, 3fr)',
          cell: (module) => this.name(module),
          sortKey: ({ id }) => id,
        },
        ...(this.predicts ? this.hotColumns() : []),
        sizeColumn(({ size }) => size, this.predicts ? 620 : 0),
      ],
      details: (module) => ({
        title: sourceLink(context, module.id),
        body: moduleDetails(context, module, this.answer),
      }),
    };
  }

  protected override tools(): unknown {
    return this.predicts
      ? checkbox('Only those that reload', this.onlyReloading, (on) => (this.onlyReloading = on))
      : nothing;
  }

  protected summary(): unknown[] {
    const { size } = this.runtime.modules;
    if (size === 0) return [];
    if (!this.predicts) return [count(size, 'module')];
    const { appModules, hot, topBlockers } = this.saves;
    const share = appModules > 0 ? ` (${Math.floor((100 * hot.length) / appModules)}%)` : '';
    const blockers = topBlockers.map(
      ({ module, blocks }) => html`${link(fileName(module), module, () => this.select(module))} (${blocks})`,
    );
    return [
      `${formatNumber(hot.length)} of ${count(appModules, 'app module')} hot${share}`,
      ...(blockers.length > 0 ? [html`Blocking most: ${join(blockers, ', ')}`] : []),
      ...(size > appModules ? [`${formatNumber(size - appModules)} in packages`] : []),
    ];
  }

  private listModules(onlyReloading: boolean): ModuleRecord[] {
    const all = sortBy(this.runtime.modules.values(), ({ id }) => id);
    if (!onlyReloading) return all;
    const hot = new Set(this.saves.hot);
    return all.filter(({ id, origin }) => origin === 'app' && !hot.has(id));
  }

  private name({ id, entry, failed, warnings }: ModuleRecord): unknown {
    const problem = problemsOf(this.runtime).find(({ module }) => module === id);
    const isWarned = warnings.length > 0 && problem?.severity !== 'error';
    const trouble = failed
      ? status('bad', 'error', 'threw')
      : isWarned
        ? status('warning', 'warning', 'warning')
        : problemMark(problem);
    return moduleCell(this.context, id, html`${entry ? subtle('entry') : nothing}${trouble}`);
  }

  private hotColumns(): Column<ModuleRecord>[] {
    const { runtime } = this;
    let hot: Set<string> | undefined;
    return [
      {
        title: 'Policy',
        width: 'minmax(112px, 2fr)',
        cell: (module) => policyStatus(runtime, module),
        sortKey: ({ id, ownPolicy }) => runtime.overrides.get(id)?.policy ?? ownPolicy,
      },
      {
        title: 'On save',
        width: 'minmax(120px, 1fr)',
        cell: ({ id }) => saveStatus(outlookOf(runtime, [id])),
        sortKey: ({ id }) => Number((hot ??= new Set(this.saves.hot)).has(id)),
      },
      {
        title: 'Runs',
        width: '52px',
        needsWidth: 460,
        numeric: true,
        cell: ({ runs }) => runs,
        sortKey: ({ runs }) => runs,
      },
      {
        title: 'Handlers',
        width: '72px',
        needsWidth: 540,
        numeric: true,
        cell: ({ disposeHandlers }) => disposeHandlers.length || '',
        sortKey: ({ disposeHandlers }) => disposeHandlers.length,
      },
    ];
  }
}
