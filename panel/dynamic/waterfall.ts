import { html, nothing, type TemplateResult } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import { formatChain } from '../../common/format.ts';
import { endOf, type ImportChain, importChainsOf, spanOf } from '../../runtime/analysis/import-chains.ts';
import type { RequestRecord } from '../../runtime/model/records/dynamic-record.ts';
import type { RuntimeState } from '../../runtime/model/state.ts';
import { formatDuration, shortName } from '../widgets/format.ts';
import { sortBy } from '../widgets/sort-by.ts';
import { type TimeAxis, timeAxisOf } from './time-axis.ts';

/** The requests in the order of their starts, on one axis, with the chains among them. */
export class Waterfall {
  readonly requests: RequestRecord[];
  /** The chain that took longest. */
  readonly slowest: ImportChain | undefined;
  private readonly chainsTo: Map<number, ImportChain>;
  private readonly axis: TimeAxis;

  /** `since` is when the user cleared the list. */
  constructor(runtime: RuntimeState, since: number) {
    this.requests = sortBy(runtime.requests.values(), ({ time }) => time).filter(({ time }) => time > since);
    this.chainsTo = new Map(
      [...importChainsOf(runtime)].filter(([, [first]]) => first && first.time > since),
    );
    this.slowest = this.slowestOf([...this.chainsTo.values()]);
    this.axis = timeAxisOf(this.requests);
  }

  /** The slowest that it is in. */
  chainThrough(request: RequestRecord): ImportChain | undefined {
    return this.slowestOf([...this.chainsTo.values()].filter((chain) => chain.includes(request)));
  }

  /** A dashed line leads to its bar from the start of the chain, for as long as it waited. */
  draw(request: RequestRecord): TemplateResult {
    const { percentAt, breaks } = this.axis;
    const from = (start: number, end: number): unknown =>
      styleMap({ left: `${percentAt(start)}%`, width: `${percentAt(end) - percentAt(start)}%` });
    const [first] = this.chainsTo.get(request.id) ?? [];
    const isChained = this.chainThrough(request) !== undefined;
    const tone =
      request.error !== null
        ? 'bad'
        : isChained
          ? 'warning'
          : request.source === 'cache'
            ? 'good'
            : 'waiting';
    const waited = first ? `, after waiting ${formatDuration(request.time - first.time)}` : '';
    const label = formatDuration(request.duration) + waited;
    return html`<span class="waterfall ${tone}" role="img" aria-label=${label} title=${label}>
      ${breaks.slice(-MOST_BREAKS_DRAWN).map((percent) => html`<span class="break" style=${styleMap({ left: `${percent}%` })}></span>`)}
      ${first ? html`<span class="wait" style=${from(first.time, request.time)}></span>` : nothing}
      <span class="bar" style=${from(request.time, endOf(request))}></span>
    </span>`;
  }

  private slowestOf(chains: ImportChain[]): ImportChain | undefined {
    // A module with a top-level await ends after what it waits for, so the longer of two chains may take no longer.
    return chains.sort((a, b) => spanOf(b) - spanOf(a) || b.length - a.length)[0];
  }
}

const MOST_BREAKS_DRAWN = 20;

export function chainName(chain: ImportChain): string {
  return formatChain(chain.map(({ modules: [first = ''] }) => shortName(first)));
}
