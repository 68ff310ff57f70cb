import { html, nothing } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { count, formatNumber } from '../../common/format.ts';
import { appFilesOf, fileOf, isPart } from '../../runtime/analysis/files.ts';
import { summarize } from '../../runtime/analysis/summary.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import { choicePreference } from '../preferences.ts';
import { Answer } from '../widgets/answer.ts';
import { button, checkbox, chips, emptyState, status } from '../widgets/controls.ts';
import { foldersOf } from '../widgets/format.ts';
import { moduleOpener, placeActions, sourceLink } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { Memo } from '../widgets/memo.ts';
import { sortBy } from '../widgets/sort-by.ts';
import { moduleActions } from './module-actions.ts';
import { moduleColumns } from './module-columns.ts';
import { moduleDetails } from './module-details.ts';
import { isGenerated, packageGroup } from './module-status.ts';

const LAYOUTS = ['List', 'Tree'] as const;
type Layout = (typeof LAYOUTS)[number];

/** The app's files, by what a save of each would do. */
interface Saves {
  files: number;
  hot: ReadonlySet<string>;
  reloading: ReadonlySet<string>;
}

const foldersOfModule = ({ id }: ModuleRecord): string[] => foldersOf(id);

/** The loaded modules, and what a save of each would do. */
@customElement('modules-view')
export class ModulesView extends ListView<ModuleRecord> {
  protected readonly topic = 'modules';
  @state() private onlyReloading = false;

  private readonly layout = choicePreference('layout of modules', LAYOUTS);
  private readonly rows = new Memo<ModuleRecord[]>();
  private readonly sortedSaves = new Memo<Saves>();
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

  private get saves(): Saves {
    const { runtime } = this;
    return this.sortedSaves.of([runtime, runtime.graphRevision], () => {
      const files = appFilesOf(runtime);
      const hot = new Set(summarize(runtime).hot);
      const reloading = files.filter(({ id, unwatched }) => !hot.has(id) && !unwatched);
      return { files: files.length, hot, reloading: new Set(reloading.map(({ id }) => id)) };
    });
  }

  protected listing(): Listing<ModuleRecord> {
    const { context, runtime, predicts } = this;
    const onlyReloading = this.onlyReloading && predicts;
    const inTree = this.layout.value === 'Tree';
    return {
      label: 'Modules',
      rows: this.rows.of([runtime, runtime.graphRevision, onlyReloading], () =>
        this.listModules(onlyReloading),
      ),
      keyOf: ({ id }) => id,
      groupOf: packageGroup,
      foldersOf: inTree ? foldersOfModule : undefined,
      parentOf: ({ partOf }) => partOf,
      noteOn: (members) => this.reloadsAmong(members),
      textOf: ({ id }) => id,
      open: ({ id }) => moduleOpener(context, id)?.(),
      menuOf: ({ id }) => [placeActions(context, id), moduleActions(context, id)],
      empty: onlyReloading
        ? emptyState(
            'No save reloads',
            'No module of the app reloads the page.',
            button('Show all modules', () => (this.onlyReloading = false)),
          )
        : emptyState(
            'No modules',
            context.session.whyMissing('modules') ?? 'The runtime has not run any module yet.',
          ),
      columns: moduleColumns(context, { inTree, hot: predicts ? this.saves.hot : undefined }),
      details: (module) => ({
        title: sourceLink(context, module.id),
        body: moduleDetails(context, module, this.answer),
      }),
    };
  }

  protected override tools(): unknown {
    return html`${chips('Layout', LAYOUTS, this.layout.value, (layout) => this.show(layout))}
    ${this.predicts ? checkbox('Only reloads', this.onlyReloading, (on) => (this.onlyReloading = on)) : nothing}`;
  }

  protected summary(): unknown[] {
    const { runtime } = this;
    if (runtime.modules.size === 0) return [];
    const { files, hot } = this.saves;
    const share = files > 0 ? ` (${Math.floor((100 * hot.size) / files)}%)` : '';
    const others = [...runtime.modules.values()].filter(
      (module) => module.origin !== 'app' && module.runs > 0 && !isPart(runtime, module),
    );
    const generated = others.filter(isGenerated).length;
    return [
      this.predicts
        ? `${formatNumber(hot.size)} of ${count(files, 'app module')} hot${share}`
        : count(files, 'app module'),
      ...(others.length > generated ? [`${formatNumber(others.length - generated)} in packages`] : []),
      ...(generated > 0 ? [`${formatNumber(generated)} generated`] : []),
    ];
  }

  private show(layout: Layout): void {
    this.layout.value = layout;
    this.requestUpdate();
  }

  private listModules(onlyReloading: boolean): ModuleRecord[] {
    const { runtime } = this;
    const all = sortBy(runtime.modules.values(), ({ id }) => id);
    return onlyReloading ? all.filter(({ id }) => this.saves.reloading.has(fileOf(runtime, id))) : all;
  }

  private reloadsAmong(members: readonly ModuleRecord[]): unknown {
    if (!this.predicts) return nothing;
    const { reloading } = this.saves;
    const { length } = members.filter(({ id }) => reloading.has(id));
    return length > 0
      ? status('warning', 'reload', `${formatNumber(length)} reload${length === 1 ? 's' : ''}`)
      : nothing;
  }
}
