import { isDeepEqual } from '../../common/is-deep-equal.ts';
import { type DisposeHandler, type ModuleRecord, moduleRecord } from '../model/records/module-record.ts';
import type { Adapter, HandlerFacts } from './adapter.ts';
import type { ModuleConduct } from './module-conduct.ts';
import { coalesce } from './page/coalesce.ts';
import { guard } from './page/guard.ts';
import { bestLocation, framesAbove } from './stacks/frames.ts';
import type { Locator } from './stacks/locator.ts';
import type { TableWriter } from './table-writer.ts';

const FLUSH_DELAY_MS = 50;

type Origin = Pick<DisposeHandler, 'location' | 'registeredBy'>;

/** Keeps the modules table up with an adapter, in batches, so that a running app pays only for adding to a set. */
export class ModuleTable {
  private readonly touched = new Set<string>();
  private readonly origins = new WeakMap<Error, Origin>();
  /** Handlers whose place is not known yet. Finding it costs a source map, so it waits until somebody looks. */
  private readonly unlocated = new Map<string, Error[]>();
  private locating: Promise<unknown> = Promise.resolve();
  private readonly flushSoon = coalesce(FLUSH_DELAY_MS, () => this.flush());

  constructor(
    private readonly writer: TableWriter,
    private readonly adapter: () => Adapter,
    private readonly conduct: ModuleConduct,
    private readonly locator: Locator,
    private readonly isWatched: () => boolean,
  ) {}

  touch(id: string): void {
    this.touched.add(id);
    this.flushSoon();
  }

  flush(): void {
    const rows: ModuleRecord[] = [];
    const unloaded: string[] = [];
    for (const id of this.touched) this.conduct.noteLoaded(id);
    for (const id of this.touched) {
      const row = guard(() => this.describe(id));
      if (row) rows.push(row);
      else if (this.writer.state.modules.has(id)) unloaded.push(id);
    }
    this.touched.clear();
    this.writer.delete('modules', unloaded);
    this.writer.put('modules', rows);
    if (this.isWatched()) this.locateHandlers();
  }

  /** What a module keeps running can start and end at any time, and nothing tells of that. */
  refreshConduct(): void {
    for (const module of this.writer.state.modules.values()) {
      if (module.origin !== 'app') continue;
      const { effects, registrations } = guard(() => this.conduct.of(module)) ?? {};
      const hasAny = effects ?? registrations ?? module.effects;
      if (hasAny && !isDeepEqual([effects, registrations], [module.effects, module.registrations]))
        this.touched.add(module.id);
    }
    this.flush();
  }

  /** Resolves when the table has all that a prediction needs. */
  async settleConduct(): Promise<void> {
    this.flush();
    this.refreshConduct();
    await this.conduct.settle();
    this.flush();
  }

  /** Resolves when the table is complete, with the place of every handler. */
  async settle(): Promise<void> {
    await this.settleConduct();
    this.locateHandlers();
    await this.locating;
    this.flush();
  }

  private describe(id: string): ModuleRecord | undefined {
    this.unlocated.delete(id);
    const facts = this.adapter().describeModule(id);
    if (!facts) return undefined;
    const handlers = facts.disposeHandlers ?? [];
    const sites = handlers.flatMap(({ site }) => (site && !this.origins.has(site) ? [site] : []));
    if (sites.length > 0) this.unlocated.set(id, sites);
    const record = moduleRecord({
      ...facts,
      id,
      disposeHandlers: handlers.map((handler) => this.describeHandler(handler)),
    });
    return Object.assign(record, this.conduct.of(record));
  }

  private describeHandler({ id, run, registeredBy, site }: HandlerFacts): DisposeHandler {
    const origin = site && this.origins.get(site);
    const name = typeof run.name === 'string' ? run.name : '';
    return {
      id,
      name,
      registeredBy: registeredBy ?? origin?.registeredBy ?? null,
      location: origin?.location ?? null,
    };
  }

  private locateHandlers(): void {
    if (this.unlocated.size === 0) return;
    const work = [...this.unlocated].flatMap(([id, sites]) => sites.map((site) => this.locate(id, site)));
    this.unlocated.clear();
    this.locating = Promise.allSettled([this.locating, ...work]).then(() => {});
  }

  private async locate(id: string, site: Error): Promise<void> {
    const origin: Origin = { location: null, registeredBy: null };
    this.origins.set(site, origin);
    const frames = await this.locator.frames(site.stack ?? '');
    origin.location = bestLocation(frames, id);
    origin.registeredBy =
      framesAbove(frames, id).findLast(({ location }) => location.file !== id)?.location.file ?? null;
    this.touch(id);
  }
}
