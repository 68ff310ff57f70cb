import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { count } from '../../common/format.ts';
import { type ImportChain, spanOf } from '../../runtime/analysis/import-chains.ts';
import type { CacheEntry } from '../../runtime/model/records/dynamic-record.ts';
import { Answer } from '../widgets/answer.ts';
import { type Action, actionButtons, chips, iconButton, status } from '../widgets/controls.ts';
import { formatBytes, formatDuration, sum } from '../widgets/format.ts';
import { link } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { Memo } from '../widgets/memo.ts';
import { cacheListing } from './cache-entries.ts';
import { evictAction } from './cells.ts';
import { dynamicModulesListing } from './dynamic-modules.ts';
import { requestsListing } from './requests.ts';
import { chainName, Waterfall } from './waterfall.ts';

const LISTS = ['Modules', 'Requests', 'Cache'] as const;
type ListName = (typeof LISTS)[number];

/** Dynamic modules, the requests for them, and their cache. */
@customElement('dynamic-view')
export class DynamicView extends ListView<unknown> {
  protected readonly topic = 'dynamic';
  @state() private list: ListName = 'Modules';
  /** When the newest of the requests that the user has cleared away started. */
  @state() private clearedUpTo = -Infinity;

  private readonly knownWaterfall = new Memo<Waterfall>();
  private readonly source = new Answer(this, 'read-source', () => {
    const module = this.list === 'Modules' ? this.runtime.dynamic.get(this.selected ?? '') : undefined;
    return module && { session: this.context.session, module: module.id, version: module };
  });

  override connectedCallback(): void {
    super.connectedCallback();
    this.refresh();
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has('list') && this.hasUpdated) this.refresh();
  }

  protected listing(): Listing<unknown> {
    if (this.list === 'Modules') return dynamicModulesListing(this.context, this.source);
    return this.list === 'Requests'
      ? requestsListing(this.context, this.waterfall)
      : cacheListing(this.context);
  }

  protected override tools(): unknown {
    return html`${chips('List', LISTS, this.list, (name) => this.show(name))}
    ${this.list === 'Requests' ? iconButton('clear', 'Clear the requests', () => this.clearRequests()) : nothing}
    ${this.context.session.whyMissing('cache') ? nothing : actionButtons(this.cacheActions())}`;
  }

  protected summary(): unknown[] {
    const { requests, slowest } = this.waterfall;
    if (this.runtime.dynamic.size + this.entries.length + requests.length === 0) return [];
    const { network = [], cache = [] } = Object.groupBy(requests, ({ source }) => source);
    const bytesOf = (rows: typeof network): string => formatBytes(sum(rows.map(({ bytes }) => bytes)));
    const poisoned = this.entries.filter(({ verdict }) => verdict === 'poisoned').length;
    const stale = `${this.stale.length} stale (${formatBytes(sum(this.stale.map(({ size }) => size)))})`;
    return [
      `${count(network.length, 'request')} (${bytesOf(network)})`,
      slowest ? this.chainLink(slowest) : nothing,
      // Where nothing is cached, a count of hits would only puzzle.
      cache.length + this.entries.length === 0
        ? nothing
        : `${count(sum(cache.map(({ modules }) => modules.length)), 'cache hit')} (${bytesOf(cache)} saved)`,
      this.stale.length > 0 ? link(stale, 'Show the cache', () => this.show('Cache')) : nothing,
      poisoned > 0 ? status('bad', 'error', `${poisoned} poisoned`) : nothing,
    ].filter((part) => part !== nothing);
  }

  private get waterfall(): Waterfall {
    const { runtime, clearedUpTo } = this;
    return this.knownWaterfall.of(
      [runtime, runtime.revision, clearedUpTo],
      () => new Waterfall(runtime, clearedUpTo),
    );
  }

  private clearRequests(): void {
    this.clearedUpTo = this.waterfall.requests.at(-1)?.time ?? this.clearedUpTo;
  }

  private chainLink(chain: ImportChain): TemplateResult {
    const show = (): void => {
      this.show('Requests');
      this.select(String(chain.at(-1)?.id));
    };
    return html`Slowest chain: ${link(chainName(chain), 'Show it in the waterfall', show)}
    (${formatDuration(spanOf(chain))})`;
  }

  private cacheActions(): Action[] {
    const { session } = this.context;
    const hashes = (entries: CacheEntry[]): string[] => entries.map(({ hash }) => hash);
    const isEmpty = 'The cache is empty.';
    return [
      {
        label: 'Verify',
        run: () => {
          this.show('Cache');
          session.act({ type: 'verify' });
        },
        hint: 'Check that each entry holds the code that its hash stands for',
        disabledBecause: session.whyDisabled('verify') ?? (this.entries.length === 0 ? isEmpty : undefined),
      },
      evictAction(session, 'Evict stale', hashes(this.stale), 'No entry is stale.'),
      evictAction(session, 'Clear cache', hashes(this.entries), isEmpty),
    ];
  }

  private get entries(): CacheEntry[] {
    return [...this.runtime.cache.values()];
  }

  private get stale(): CacheEntry[] {
    return this.entries.filter(({ module }) => module === null);
  }

  private show(list: ListName): void {
    if (list !== this.list) this.selected = undefined;
    this.list = list;
  }

  /** Other tabs share the cache, and change it without a word. */
  private refresh(): void {
    const { session } = this.context;
    if (session.whyDisabled() === undefined) session.act({ type: 'refresh' });
  }
}
