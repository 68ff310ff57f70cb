import type { DynamicImports } from '../../agent/adapter.ts';
import { describeThrown } from '../../agent/page/describe-thrown.ts';
import { guard } from '../../agent/page/guard.ts';
import { afterCall, intercept } from '../../agent/page/intercept.ts';
import { natives } from '../../agent/page/natives.ts';
import type { DynamicRecord } from '../../model/records/dynamic-record.ts';
import { bytesOf, hashOf, timeRequest } from '../shared/measures.ts';
import { PREFETCHER } from '../shared/wording.ts';
import type { RolldownParts } from './parts.ts';

interface Load {
  askedBy: Set<string>;
  /** Whether an `import()` of it has not settled. */
  pending: boolean;
  state?: DynamicRecord['state'];
  error: string | null;
}

/** Follows `import()`. The server compiles its target on the first request, and sends that with all that it imports. */
export class RolldownImports implements DynamicImports {
  private readonly loads = new Map<string, Load>();
  /** For each request under way, the keys of the modules that have arrived since it started. */
  private readonly arrivals = new Set<string[]>();

  constructor(
    private readonly parts: RolldownParts,
    private readonly runningModule: () => string | undefined,
  ) {
    const { host, runtime } = parts;
    for (const method of ['requestLazy', 'loadDynamic'])
      intercept(runtime, method, ({ args: [key], proceed }) => {
        const load = this.asked(
          key,
          guard(() => this.askerOf(key)),
        );
        return proceed().finally(() => (load.pending = false));
      });
    intercept(runtime, 'pullPatch', ({ args: [updated, lazy = updated], proceed }) => {
      const wanted = [...lazy].filter((key) => this.loads.get(key)?.pending && !runtime.moduleCache.has(key));
      return wanted.length > 0 ? this.request(wanted, proceed) : proceed();
    });
    afterCall(runtime, 'registerFactory', (_, [key]) => this.arrivals.forEach((keys) => keys.push(key)));
    afterCall(runtime, 'registerGraph', () => host.imports.changed());
  }

  report(): void {
    const { host, runtime } = this.parts;
    const targets = [...runtime.dynamicImporters].filter(([, importers]) => importers.size > 0);
    host.imports.replaceRows(
      'dynamic',
      targets.map(([key]) => this.describe(key)),
    );
  }

  async prefetch(ids: string[]): Promise<void> {
    const { runtime } = this.parts;
    const keys = ids.map((id) => this.parts.ids.keyOf(id)).filter((key) => runtime.dynamicImporters.has(key));
    const missing = keys.filter((key) => !runtime.moduleCache.has(key) && !runtime.factories.has(key));
    if (missing.length === 0) return;
    const loads = missing.map((key) => this.asked(key, PREFETCHER));
    await runtime.pullPatch(new Set(), new Set(missing)).finally(() => {
      for (const load of loads) load.pending = false;
    });
  }

  private asked(key: string, asker: string | undefined): Load {
    const load = this.loads.get(key) ?? { askedBy: new Set(), pending: true, error: null };
    load.pending = true;
    if (asker !== undefined) load.askedBy.add(asker);
    this.loads.set(key, load);
    this.parts.host.imports.changed();
    return load;
  }

  /** The call does not say who makes it, so that is known only where one module can have. */
  private askerOf(key: string): string | undefined {
    const { runtime, ids } = this.parts;
    const importers = [...(runtime.dynamicImporters.get(key) ?? [])].filter((each) =>
      runtime.moduleCache.has(each),
    );
    const askers = importers.map(ids.idOf);
    return askers.length === 1 ? askers[0] : askers.find((id) => id === this.runningModule());
  }

  private async request(keys: string[], pull: () => Promise<unknown>): Promise<unknown> {
    const startedAt = natives.now();
    const arrived: string[] = [];
    let error: string | null = null;
    this.arrivals.add(arrived);
    this.setState(keys, 'loading', null);
    try {
      return await pull();
    } catch (thrown) {
      error = describeThrown(thrown).message;
      throw thrown;
    } finally {
      this.arrivals.delete(arrived);
      this.setState(keys, error === null ? 'network' : 'failed', error);
      guard(() => this.noteRequest(keys, arrived, startedAt, error));
    }
  }

  private noteRequest(keys: string[], arrived: string[], startedAt: number, error: string | null): void {
    const { host, runtime, ids } = this.parts;
    // What has arrived meanwhile may be another request's.
    const brought = new Set(keys);
    const hasArrived = new Set(arrived);
    for (const key of brought)
      for (const imported of runtime.staticImports.get(key)?.edges ?? [])
        if (hasArrived.has(imported)) brought.add(imported);
    host.imports.putRows('requests', [
      {
        ...timeRequest(startedAt),
        source: 'network',
        modules: [...brought].map(ids.idOf),
        bytes: [...brought].reduce((sum, key) => sum + bytesOf(this.codeOf(key) ?? ''), 0),
        askedBy: [...new Set(keys.flatMap((key) => [...(this.loads.get(key)?.askedBy ?? [])]))],
        error,
      },
    ]);
  }

  private setState(keys: string[], state: DynamicRecord['state'], error: string | null): void {
    for (const key of keys) Object.assign(this.loads.get(key) as Load, { state, error });
    this.parts.host.imports.changed();
  }

  private describe(key: string): DynamicRecord {
    const { runtime, ids } = this.parts;
    const load = this.loads.get(key);
    const code = this.codeOf(key);
    const isHere = code !== undefined || runtime.moduleCache.has(key);
    return {
      id: ids.idOf(key),
      hash: code === undefined ? '' : hashOf(code),
      size: code === undefined ? null : bytesOf(code),
      state: load?.state ?? (isHere ? 'network' : 'not-fetched'),
      cached: false,
      askedBy: [...(load?.askedBy ?? [])],
      error: load?.error ?? null,
    };
  }

  private codeOf(key: string): string | undefined {
    return this.parts.runtime.factories.get(key)?.toString();
  }
}
