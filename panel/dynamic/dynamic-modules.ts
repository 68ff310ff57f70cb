import { html, nothing, type TemplateResult } from 'lit';
import { npmPackageOf } from '../../common/npm-package.ts';
import type { DynamicRecord } from '../../runtime/model/records/dynamic-record.ts';
import type { ViewContext } from '../view-context.ts';
import type { Answer } from '../widgets/answer.ts';
import { type Column, sizeColumn } from '../widgets/columns.ts';
import { type Action, actionButtons, emptyState, status } from '../widgets/controls.ts';
import { code, facts, listSection, section, subtle } from '../widgets/details.ts';
import { formatBytes } from '../widgets/format.ts';
import { moduleCell, moduleMenu, moduleOpener, moduleReference, sourceLink } from '../widgets/links.ts';
import type { Listing } from '../widgets/list-view.ts';
import { sortBy } from '../widgets/sort-by.ts';
import { evictAction, hashCell, modulesCell } from './cells.ts';

export function dynamicModulesListing(
  context: ViewContext,
  source: Answer<'read-source'>,
): Listing<DynamicRecord> {
  const { session } = context;
  const cachedColumn: Column<DynamicRecord> = {
    title: 'Cached',
    width: 62,
    cell: (row) => cachedOf(context, row),
    sortKey: ({ cached }) => Number(cached),
  };
  return {
    label: 'Dynamic modules',
    rows: sortBy(session.runtime.dynamic.values(), ({ id }) => id),
    keyOf: ({ id }) => id,
    groupOf: ({ id }) => (npmPackageOf(id) === null ? undefined : `npm: ${npmPackageOf(id)}`),
    textOf: ({ id, hash, state }) => `${id} ${hash} ${state}`,
    open: ({ id }) => moduleOpener(context, id)?.(),
    menuOf: (row) => [...moduleMenu(context, row.id), actionsFor(context, row)],
    empty: emptyState(
      'No dynamic imports',
      session.whyMissing('dynamic') ??
        'Modules that the app loads with import() are listed here, fetched or not.',
    ),
    columns: [
      {
        title: 'Module',
        width: 300,
        grows: true,
        cell: ({ id }) => moduleCell(context, id),
        sortKey: ({ id }) => id,
      },
      {
        title: 'Hash',
        width: 84,
        needsWidth: 540,
        cell: ({ hash }) => hashCell(hash),
        isBlank: ({ hash }) => !hash,
      },
      sizeColumn(({ size }) => size, 380),
      { title: 'State', width: 88, cell: stateOf, sortKey: ({ state }) => state },
      ...(session.whyMissing('cache') ? [] : [cachedColumn]),
      {
        title: 'Asked by',
        width: 200,
        grows: true,
        needsWidth: 620,
        isBlank: ({ askedBy }) => askedBy.length === 0,
        cell: ({ askedBy }) => modulesCell(context, askedBy),
      },
    ],
    details: (row) => ({ title: sourceLink(context, row.id), body: details(context, row, source) }),
  };
}

function stateOf({ state }: DynamicRecord): TemplateResult {
  if (state === 'not-fetched') return subtle('not fetched');
  if (state === 'loaded') return subtle('loaded earlier');
  if (state === 'loading') return status('waiting', 'reload', 'loading');
  if (state === 'failed') return status('bad', 'error', 'failed');
  return state === 'cache' ? status('good', 'check', 'cache') : html`<span>network</span>`;
}

/** Of a cache that cannot be listed, such as the HTTP cache, only the state tells anything. */
function cachedOf({ session }: ViewContext, { hash, cached }: DynamicRecord): unknown {
  if (session.whyMissing('cache')) return nothing;
  if (session.runtime.cache.get(hash)?.verdict === 'poisoned') return status('bad', 'error', 'bad');
  return cached ? 'yes' : subtle('no');
}

function actionsFor({ session }: ViewContext, { id, hash, state, cached }: DynamicRecord): Action[] {
  const fetched = state !== 'not-fetched' && state !== 'failed';
  return [
    {
      label: 'Prefetch',
      run: () => session.act({ type: 'prefetch', modules: [id] }),
      hint: 'Fetch it and its imports, without running them',
      disabledBecause: session.whyDisabled('prefetch') ?? (fetched ? 'The page has it already.' : undefined),
    },
    evictAction(session, 'Evict', cached ? [hash] : [], 'It is not in the cache.'),
  ];
}

function details(context: ViewContext, row: DynamicRecord, source: Answer<'read-source'>): TemplateResult {
  const { hash, size, askedBy, error } = row;
  return html`
    ${actionButtons(actionsFor(context, row))}
    ${error === null ? nothing : html`<p class="lead">${status('bad', 'error', error)}</p>`}
    ${section(
      'Module',
      facts([
        ['Hash', html`<code>${hash}</code>`],
        ['Size', formatBytes(size)],
        ['State', stateOf(row)],
        ['Cached', cachedOf(context, row)],
      ]),
    )}
    ${listSection('Asked by', askedBy, (asker) => moduleReference(context, asker))}
    ${section('Source', source.render(code))}
  `;
}
