import { html, nothing, type TemplateResult } from 'lit';
import { count } from '../../common/format.ts';
import type { RequestRecord } from '../../runtime/model/records/dynamic-record.ts';
import type { ViewContext } from '../view-context.ts';
import { durationColumn, sizeColumn, TIME_COLUMN } from '../widgets/columns.ts';
import { emptyState, status } from '../widgets/controls.ts';
import { facts, listSection, section } from '../widgets/details.ts';
import { formatBytes, formatDuration, formatTime } from '../widgets/format.ts';
import { moduleReference } from '../widgets/links.ts';
import type { Listing } from '../widgets/list-view.ts';
import { modulesCell } from './cells.ts';

export function requestsListing(context: ViewContext): Listing<RequestRecord> {
  return {
    label: 'Requests',
    rows: [...context.session.runtime.requests.values()].reverse(),
    keyOf: ({ id }) => String(id),
    textOf: ({ modules, askedBy, source }) => [...modules, ...askedBy, source].join(' '),
    empty: emptyState(
      'No requests yet',
      context.session.whyMissing('dynamic') ??
        'Each trip to the server, and each batch of cache hits, is listed here.',
    ),
    columns: [
      TIME_COLUMN,
      { title: 'Modules', width: 300, grows: true, cell: ({ modules }) => modulesCell(context, modules) },
      { title: 'From', width: 76, cell: sourceOf, sortKey: ({ source }) => source },
      sizeColumn(({ bytes }) => bytes),
      durationColumn('Duration', ({ duration }) => duration, 460),
      {
        title: 'Asked by',
        width: 200,
        grows: true,
        needsWidth: 620,
        cell: ({ askedBy }) => modulesCell(context, askedBy),
      },
    ],
    details: (request) => ({
      title: count(request.modules.length, 'module'),
      body: details(context, request),
    }),
  };
}

function sourceOf({ source, error }: RequestRecord): unknown {
  if (error !== null) return status('bad', 'error', 'failed');
  return source === 'cache' ? status('good', 'check', 'cache') : 'network';
}

function details(context: ViewContext, request: RequestRecord): TemplateResult {
  const { time, duration, bytes, modules, askedBy, error } = request;
  const reference = (id: string): TemplateResult => moduleReference(context, id);
  return html`
    ${error === null ? nothing : html`<p class="lead">${status('bad', 'error', error)}</p>`}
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
