import { describeThrown } from '../../../agent/page/describe-thrown.ts';
import { guard } from '../../../agent/page/guard.ts';
import { afterCall, type Call, intercept } from '../../../agent/page/intercept.ts';
import { natives } from '../../../agent/page/natives.ts';
import type { DynamicRecord, RequestRecord } from '../../../model/records/dynamic-record.ts';
import { bytesOf, timeRequest } from '../../shared/measures.ts';
import { PREFETCHER } from '../../shared/wording.ts';
import type { MeteorInstall, Module } from '../internals.ts';
import { resolveFrom } from '../module-ids.ts';
import { reachableFrom } from '../module-tree.ts';

/** What this page has done about one dynamic module. */
export interface Fetch extends Pick<DynamicRecord, 'state' | 'size' | 'error'> {
  askedBy: Set<string>;
  source?: string;
}

export interface FetchListener {
  changed(): void;
  /** A trip to the network, or a batch of cache hits, has ended. */
  ended(request: RequestRecord): void;
}

/**
 * Follows each `import()` through Meteor's three steps: the fetch of what is missing, the look into the cache,
 * and the write of what came from the network. Development takes all three too, with a cache that does nothing.
 */
export class Fetches {
  readonly byId = new Map<string, Fetch>();
  /** The imports of this tick, which share a fetch. */
  private asked: { asker: string; target: Module }[] = [];

  constructor(
    meteorInstall: MeteorInstall,
    cacheApi: object,
    root: Module,
    private readonly listener: FetchListener,
  ) {
    afterCall(meteorInstall.Module.prototype, 'prefetch', (module: Module, [id]) =>
      this.noteAsked(module === root ? PREFETCHER : module.id, resolveFrom(module, id)),
    );
    intercept(meteorInstall, 'fetch', (call) => this.fetch(call));
    afterCall(cacheApi, 'checkMany', (_, __, lookup: Promise<Record<string, string | null>>) => {
      const startedAt = natives.now();
      lookup.then(
        (hits) => guard(() => this.noteHits(hits, startedAt)),
        () => {},
      );
    });
    afterCall(cacheApi, 'setMany', (_, [entries]) => {
      for (const [id, { source }] of Object.entries<{ source: string }>(entries)) this.noteSource(id, source);
    });
  }

  private noteAsked(asker: string, target: Module | undefined): void {
    if (!target) return;
    // Meteor's own callback, which starts the fetch if one is needed, is ahead of this one.
    if (this.asked.length === 0) queueMicrotask(() => (this.asked = []));
    this.asked.push({ asker, target });
    this.byId.get(target.id)?.askedBy.add(asker);
    this.listener.changed();
  }

  private fetch({ args: [wanted], proceed }: Call): unknown {
    const startedAt = natives.now();
    guard(() => this.noteLoading(wanted));
    const fetching = proceed();
    const end = (error: string | null): void =>
      guard(() => this.noteFetched(Object.keys(wanted), startedAt, error));
    guard(() =>
      fetching.then(
        () => end(null),
        (error: unknown) => end(explainFailure(error)),
      ),
    );
    return fetching;
  }

  private noteLoading(wanted: Record<string, unknown>): void {
    for (const id of Object.keys(wanted)) {
      const askedBy = this.byId.get(id)?.askedBy ?? new Set();
      this.byId.set(id, { state: 'loading', size: null, error: null, askedBy });
    }
    for (const { asker, target } of this.asked.splice(0)) {
      for (const { id } of reachableFrom(target, (module) => module.id in wanted))
        this.byId.get(id)?.askedBy.add(asker);
    }
    this.listener.changed();
  }

  private noteSource(id: string, source: string): void {
    Object.assign(this.byId.get(id) ?? {}, { source, size: bytesOf(source) });
  }

  private noteHits(hits: Record<string, string | null>, startedAt: number): void {
    const ids = Object.keys(hits).filter((id) => hits[id]);
    for (const id of ids) this.noteSource(id, hits[id] as string);
    this.end('cache', ids, startedAt, null);
  }

  private noteFetched(wanted: string[], startedAt: number, error: string | null): void {
    this.end(
      'network',
      wanted.filter((id) => this.byId.get(id)?.state === 'loading'),
      startedAt,
      error,
    );
  }

  private end(source: RequestRecord['source'], ids: string[], startedAt: number, error: string | null): void {
    const fetches = ids.flatMap((id) => this.byId.get(id) ?? []);
    if (fetches.length === 0) return;
    for (const fetch of fetches) {
      // The server leaves a module that it cannot read out of a good answer.
      fetch.error = error ?? (fetch.source === undefined ? 'The server sent no code for it.' : null);
      fetch.state = fetch.error === null ? source : 'failed';
    }
    this.listener.ended({
      ...timeRequest(startedAt),
      source,
      modules: ids,
      bytes: fetches.reduce((sum, { size }) => sum + (size ?? 0), 0),
      askedBy: [...new Set(fetches.flatMap(({ askedBy }) => [...askedBy]))],
      error,
    });
  }
}

/** Meteor throws the response itself when its status is bad. */
function explainFailure(error: unknown): string {
  return error instanceof Response ? `The server answered ${error.status}.` : describeThrown(error).message;
}
