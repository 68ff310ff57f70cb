import { html, type TemplateResult } from 'lit';
import type { CacheEntry } from '../../runtime/model/records/dynamic-record.ts';
import type { ViewContext } from '../view-context.ts';
import { sizeColumn } from '../widgets/columns.ts';
import { actionButtons, emptyState, status } from '../widgets/controls.ts';
import { facts, section, subtle } from '../widgets/details.ts';
import { formatBytes } from '../widgets/format.ts';
import { moduleCell, moduleMenu, moduleReference } from '../widgets/links.ts';
import type { Listing } from '../widgets/list-view.ts';
import { sortBy } from '../widgets/sort-by.ts';
import { evictAction, hashCell } from './cells.ts';

export function cacheListing(context: ViewContext): Listing<CacheEntry> {
  const { session } = context;
  const urgency = ({ verdict, module }: CacheEntry): number =>
    verdict === 'poisoned' ? 0 : module === null ? 1 : 2;
  return {
    label: 'Cache entries',
    rows: sortBy(session.runtime.cache.values(), urgency),
    keyOf: ({ hash }) => hash,
    textOf: ({ hash, module, verdict }) => `${hash} ${module ?? 'stale'} ${verdict}`,
    menuOf: ({ hash, module }) => [
      ...moduleMenu(context, module),
      [evictAction(session, 'Evict', [hash], '')],
    ],
    empty: emptyState(
      'The cache is empty',
      session.whyMissing('cache') ?? 'Dynamic modules are stored here by hash, once they have been fetched.',
    ),
    columns: [
      { title: 'Hash', width: 84, cell: ({ hash }) => hashCell(hash) },
      {
        title: 'Module',
        width: 100,
        grows: true,
        cell: ({ module }) =>
          module === null ? status('warning', 'warning', 'stale') : moduleCell(context, module),
        sortKey: ({ module }) => module ?? '',
      },
      sizeColumn(({ size }) => size),
      { title: 'Verified', width: 92, cell: verdictOf, sortKey: ({ verdict }) => verdict },
    ],
    details: (entry) => ({ title: hashCell(entry.hash), body: details(context, entry) }),
  };
}

function verdictOf({ verdict }: CacheEntry): TemplateResult {
  if (verdict === 'unchecked') return subtle('not checked');
  return verdict === 'intact' ? status('good', 'check', 'intact') : status('bad', 'error', 'poisoned');
}

function details(context: ViewContext, entry: CacheEntry): TemplateResult {
  const { hash, size, module, verdict } = entry;
  const poisoned =
    'It holds other code than its hash stands for. Evict it, and the next import fetches a good copy.';
  return html`
    ${actionButtons([evictAction(context.session, 'Evict', [hash], '')])}
    ${verdict === 'poisoned' ? html`<p class="lead">${status('bad', 'error', poisoned)}</p>` : ''}
    ${section(
      'Entry',
      facts([
        ['Hash', html`<code>${hash}</code>`],
        [
          'Module',
          module === null
            ? 'None of this page has this hash: the entry is stale.'
            : moduleReference(context, module),
        ],
        ['Size', formatBytes(size)],
        ['Verified', verdictOf(entry)],
      ]),
    )}
  `;
}
