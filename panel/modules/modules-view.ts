import { html, nothing, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { count, formatNumber } from '../../common/format.ts';
import { fileOf, isPart } from '../../runtime/analysis/files.ts';
import { type Hotspot, hotspotsOf } from '../../runtime/analysis/hotspots/index.ts';
import type { ModuleRecord } from '../../runtime/model/records/module-record.ts';
import { hotspotKey, hotspotName, hotspotsListing } from '../hotspots/hotspots-listing.ts';
import { choicePreference } from '../preferences.ts';
import { Answer } from '../widgets/answer.ts';
import { button, checkbox, chips, emptyState } from '../widgets/controls.ts';
import { Deferred } from '../widgets/deferred.ts';
import { link } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { Memo } from '../widgets/memo.ts';
import { sortBy } from '../widgets/sort-by.ts';
import { type AppSaves, appSavesOf } from './app-saves.ts';
import { isGenerated } from './module-status.ts';
import { type Layout, LAYOUTS, modulesListing } from './modules-listing.ts';

const HOTSPOTS = 'Fix first';

/** The loaded modules, what a save of each would do, and what would mend the most saves. */
@customElement('modules-view')
export class ModulesView extends ListView<unknown> {
  protected readonly topic = 'modules';
  @state() private onlyReloading = false;
  @state() private showsHotspots = false;

  private readonly layout = choicePreference('layout of modules', LAYOUTS);
  private readonly rows = new Memo<ModuleRecord[]>();
  private readonly knownSaves = new Memo<AppSaves>();
  private readonly knownHotspots = new Deferred<Hotspot[]>(this);
  private readonly answer = new Answer(this, 'inspect', () => {
    const module = this.runtime.modules.get(this.selected ?? '');
    return module && { session: this.context.session, module: module.id, version: module };
  });

  override select(id: string): void {
    super.select(id);
    this.onlyReloading = this.showsHotspots = false;
  }

  private get predicts(): boolean {
    return this.context.session.whyMissing('updates') === undefined;
  }

  private get saves(): AppSaves {
    const { runtime } = this;
    const { graphRevision, info } = runtime;
    return this.knownSaves.of([runtime, graphRevision, info.facts, info.unavailable], () =>
      appSavesOf(runtime),
    );
  }

  private get hotspots(): Hotspot[] | undefined {
    const { runtime } = this;
    return this.knownHotspots.of(
      runtime,
      () => runtime.graphRevision,
      () => hotspotsOf(runtime),
    );
  }

  protected listing(): Listing<unknown> {
    const { context, runtime, predicts, saves, answer } = this;
    if (this.showsHotspots && predicts) return hotspotsListing(context, this.hotspots);
    const onlyReloading = this.onlyReloading && predicts;
    const rows = this.rows.of([saves, onlyReloading], () => {
      const all = sortBy(runtime.modules.values(), ({ id }) => id);
      return onlyReloading ? all.filter(({ id }) => saves.reloading.has(fileOf(runtime, id))) : all;
    });
    return modulesListing(context, {
      rows,
      layout: this.layout.value,
      saves,
      answer,
      empty: this.empty(onlyReloading),
    });
  }

  protected override tools(): unknown {
    const { predicts, showsHotspots } = this;
    const current = showsHotspots && predicts ? HOTSPOTS : this.layout.value;
    return html`${chips('View', predicts ? [...LAYOUTS, HOTSPOTS] : LAYOUTS, current, (name) => this.show(name))}
    ${predicts && !showsHotspots ? checkbox('Only reloads', this.onlyReloading, (on) => (this.onlyReloading = on)) : nothing}`;
  }

  protected summary(): unknown[] {
    const { runtime, predicts } = this;
    if (runtime.modules.size === 0) return [];
    const { files, hot } = this.saves;
    const share = files > 0 ? ` (${Math.floor((100 * hot.size) / files)}%)` : '';
    const others = [...runtime.modules.values()].filter(
      (module) => module.origin !== 'app' && module.runs > 0 && !isPart(runtime, module),
    );
    const generated = others.filter(isGenerated).length;
    const [worst] = this.hotspots ?? [];
    return [
      predicts
        ? `${formatNumber(hot.size)} of ${count(files, 'app module')} hot${share}`
        : count(files, 'app module'),
      ...(worst ? [this.advice(worst)] : []),
      ...(others.length > generated ? [`${formatNumber(others.length - generated)} in packages`] : []),
      ...(generated > 0 ? [`${formatNumber(generated)} generated`] : []),
    ];
  }

  private advice(hotspot: Hotspot): TemplateResult {
    const show = (): void => {
      this.select(hotspotKey(hotspot));
      this.showsHotspots = true;
    };
    const gain = hotspot.kind === 'cut' ? ` (${count(hotspot.frees, 'file')})` : '';
    return html`Fix first: ${link(hotspotName(hotspot), 'Show why', show)}${gain}`;
  }

  private show(name: Layout | typeof HOTSPOTS): void {
    this.showsHotspots = name === HOTSPOTS;
    if (name !== HOTSPOTS) this.layout.value = name;
    this.requestUpdate();
  }

  private empty(onlyReloading: boolean): TemplateResult {
    const showAll = button('Show all modules', () => (this.onlyReloading = false));
    return onlyReloading
      ? emptyState('No save reloads', 'No module of the app reloads the page.', showAll)
      : emptyState(
          'No modules',
          this.context.session.whyMissing('modules') ?? 'The runtime has not run any module yet.',
        );
  }
}
