import { html, nothing } from 'lit';
import { customElement } from 'lit/decorators.js';
import { count } from '../../common/format.ts';
import type { CodeLocation } from '../../runtime/model/records/code-location.ts';
import type { DisposeHandler, ModuleRecord } from '../../runtime/model/records/module-record.ts';
import type { SideEffectRecord } from '../../runtime/model/records/side-effect-record.ts';
import { packageGroup } from '../modules/module-status.ts';
import { Answer } from '../widgets/answer.ts';
import { emptyState, status } from '../widgets/controls.ts';
import { subtle } from '../widgets/details.ts';
import { locationLink, moduleCell, moduleMenu, openLocation } from '../widgets/links.ts';
import { type Listing, ListView } from '../widgets/list-view.ts';
import { Memo } from '../widgets/memo.ts';
import { sortBy } from '../widgets/sort-by.ts';
import { handlerDetails, leakDetails } from './cleanup-details.ts';

type Item = { key: string; module: string; name: string; location: CodeLocation | null } & (
  { leak: SideEffectRecord } | { handler: DisposeHandler }
);

/** What replaced modules left behind, and below it what live modules will undo when they are replaced. */
@customElement('cleanup-view')
export class CleanupView extends ListView<Item> {
  protected readonly topic = 'cleanup';

  private readonly handlerItems = new Memo<Item[]>();
  private readonly answer = new Answer(this, 'inspect', () => {
    const item = this.handlers.find(({ key }) => key === this.selected);
    return item && { session: this.context.session, module: item.module, version: item.key };
  });

  private get handlers(): Item[] {
    const { runtime } = this;
    return this.handlerItems.of([runtime, runtime.graphRevision], () =>
      sortBy([...runtime.modules.values()].flatMap(handlerItemsOf), ({ module }) => module),
    );
  }

  protected listing(): Listing<Item> {
    const { context, runtime } = this;
    const missing = context.session.whyMissing('dispose-handlers');
    return {
      label: 'Leaks and dispose handlers',
      rows: [...[...runtime.leaks.values()].map(leakItem), ...this.handlers],
      keyOf: ({ key }) => key,
      groupOf: (item) => ('leak' in item ? undefined : packageGroup(runtime.modules.get(item.module))),
      textOf: (item) =>
        `${'leak' in item ? 'leak' : `handler ${item.handler.registeredBy ?? ''}`} ${item.module} ${item.name}`,
      open: ({ location }) => location && openLocation(context, location),
      menuOf: ({ module, location }) => moduleMenu(context, module, location),
      empty: emptyState(
        'Nothing to clean up',
        missing ??
          'Pending dispose handlers are listed here, and so is whatever a replaced module leaves running.',
      ),
      columns: [
        {
          title: 'Type',
          width: 64,
          cell: (item) => ('leak' in item ? status('warning', 'warning', 'leak') : 'handler'),
          sortKey: (item) => Number('handler' in item),
        },
        {
          title: 'Module',
          width: 200,
          grows: true,
          cell: (item) =>
            moduleCell(context, item.module, 'leak' in item ? subtle(`run ${item.leak.instance}`) : nothing),
          sortKey: ({ module }) => module,
        },
        { title: 'Name', width: 200, grows: true, cell: nameCell, sortKey: ({ name }) => name },
        {
          title: 'Location',
          width: 150,
          grows: true,
          needsWidth: 460,
          isBlank: ({ location }) => location === null,
          cell: ({ location }) => locationLink(context, location),
        },
      ],
      details: (item) => ({
        title: item.name,
        body:
          'leak' in item
            ? leakDetails(context, item.leak)
            : handlerDetails(context, item.module, item.handler, this.answer),
      }),
    };
  }

  protected summary(): unknown[] {
    const { session } = this.context;
    if (session.whyMissing('dispose-handlers') && session.whyMissing('leaks')) return [];
    return [
      count(this.handlers.length, 'pending handler'),
      session.whyMissing('leaks') ?? count(this.runtime.leaks.size, 'leak'),
    ];
  }
}

function leakItem(leak: SideEffectRecord): Item {
  return {
    key: `leak ${leak.id}`,
    module: leak.module,
    name: `${leak.kind}: ${leak.label}`,
    location: leak.location,
    leak,
  };
}

function handlerItemsOf({ id: module, disposeHandlers }: ModuleRecord): Item[] {
  return disposeHandlers.map((handler) => ({
    key: `handler ${handler.id} ${module}`,
    module,
    name: handler.name || '(anonymous)',
    location: handler.location,
    handler,
  }));
}

function nameCell(item: Item): unknown {
  const by = 'handler' in item && item.handler.registeredBy;
  return html`<span title=${item.name}>${item.name} ${by ? subtle(`by ${by}`) : nothing}</span>`;
}
