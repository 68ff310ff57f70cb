import { html, nothing, type TemplateResult } from 'lit';
import { count } from '../../common/format.ts';
import { type ImportChain, spanOf } from '../../runtime/analysis/import-chains.ts';
import type { RequestRecord } from '../../runtime/model/records/dynamic-record.ts';
import type { ViewContext } from '../view-context.ts';
import { durationColumn, sizeColumn, TIME_COLUMN } from '../widgets/columns.ts';
import { emptyState, status } from '../widgets/controls.ts';
import { facts, lines, listSection, section, subtle } from '../widgets/details.ts';
import { formatBytes, formatDuration, formatTime } from '../widgets/format.ts';
import { moduleMenu, moduleOpener, moduleReference } from '../widgets/links.ts';
import type { Listing } from '../widgets/list-view.ts';
import { modulesCell } from './cells.ts';
import type { Waterfall } from './waterfall.ts';

export function requestsListing(context: ViewContext, waterfall: Waterfall): Listing<RequestRecord> {
  const stepOf = (request: RequestRecord): unknown => {
    const chain = waterfall.chainThrough(request);
    return chain && status('warning', 'chain', `${chain.indexOf(request) + 1} of ${chain.length}`);
  };
  return {
    label: 'Requests',
    rows: waterfall.requests,
    keyOf: ({ id }) => String(id),
    textOf: ({ modules, askedBy, source }) => [...modules, ...askedBy, source].join(' '),
    open: ({ modules: [first = ''] }) => moduleOpener(context, first)?.(),
    menuOf: ({ modules }) => moduleMenu(context, modules[0]),
    empty: emptyState(
      'No requests yet',
      context.session.whyMissing('dynamic') ??
        'Each trip to the server, and each batch of cache hits, is listed here.',
    ),
    columns: [
      { title: 'Modules', width: 300, grows: true, cell: ({ modules }) => modulesCell(context, modules) },
      { ...TIME_COLUMN, needsWidth: 860 },
      { title: 'From', width: 68, needsWidth: 520, cell: sourceOf, sortKey: ({ source }) => source },
      sizeColumn(({ bytes }) => bytes, 620),
      durationColumn('Duration', ({ duration }) => duration, 460),
      {
        title: 'Asked by',
        width: 200,
        grows: true,
        needsWidth: 1000,
        cell: ({ askedBy }) => modulesCell(context, askedBy),
        isBlank: ({ askedBy }) => askedBy.length === 0,
      },
      { title: 'Chain', width: 66, cell: stepOf, isBlank: () => waterfall.slowest === undefined },
      {
        title: 'Waterfall',
        width: 320,
        grows: true,
        cell: (request) => waterfall.draw(request),
        sortKey: ({ time }) => time,
      },
    ],
    details: (request) => ({
      title: request.modules.length === 1 ? request.modules[0] : count(request.modules.length, 'module'),
      body: details(context, request, waterfall.chainThrough(request)),
    }),
  };
}

function sourceOf({ source, error }: RequestRecord): unknown {
  if (error !== null) return status('bad', 'error', 'failed');
  return source === 'cache' ? status('good', 'check', 'cache') : 'network';
}

function details(
  context: ViewContext,
  request: RequestRecord,
  chain: ImportChain | undefined,
): TemplateResult {
  const { time, duration, bytes, modules, askedBy, error } = request;
  const reference = (id: string): TemplateResult => moduleReference(context, id);
  return html`
    ${error === null ? nothing : html`<p class="lead">${status('bad', 'error', error)}</p>`}
    ${chain ? chainSection(context, chain) : nothing}
    ${section(
      'Request',
      facts([
        ['Time', formatTime(time)],
        ['From', sourceOf(request)],
        ['Size', formatBytes(bytes)],
        ['Duration', formatDuration(duration)],
      ]),
    )}
    ${listSection('Modules', modules, reference)} ${listSection('Asked by', askedBy, reference)}
  `;
}

function chainSection(context: ViewContext, chain: ImportChain): TemplateResult {
  const start = chain[0]?.time ?? 0;
  const step = ({ modules: [first = ''], time }: RequestRecord): TemplateResult =>
    html`${moduleReference(context, first)}<span class="figure">at ${Math.round(time - start)} ms</span>`;
  return section(
    `A chain of ${chain.length} imports`,
    html`<p>
        Each was asked for by code that came with the one before, so together they took
        ${formatDuration(spanOf(chain))}.
      </p>
      ${lines(chain, step)}
      <p>
        ${subtle('To fetch them at once, start the later imports where the first starts, or make them static.')}
      </p>`,
  );
}
