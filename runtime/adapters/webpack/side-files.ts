import type { UpdatesHost } from '../../agent/host.ts';
import { guardAsync } from '../../agent/page/guard.ts';
import { afterCall, afterConstruct } from '../../agent/page/intercept.ts';
import { pause } from '../../agent/page/natives.ts';
import { withoutQuery } from '../../agent/page/resource-log.ts';
import type { Observation } from '../../model/records/observation.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { Build } from './protocol.ts';

/** The plugins that extract CSS add their new link from a timer of 50 ms. */
const STYLE_SWAP_MS = 300;

/** Knows which workers and stylesheets of the build the page has, since an update does not reach them as it does modules. */
export class SideFiles {
  private readonly workers = new Map<WeakRef<object>, string>();
  /** For each stylesheet that the page has fallen behind on: the name that it still links. */
  private readonly linkedAs = new Map<string, string>();

  constructor() {
    for (const name of ['Worker', 'SharedWorker'])
      afterConstruct(name, (worker, [url]) =>
        this.workers.set(new WeakRef(worker), withoutQuery(String(url))),
      );
    afterCall(Worker.prototype, 'terminate', (ended) => {
      for (const worker of this.workers.keys())
        if ((worker.deref() ?? ended) === ended) this.workers.delete(worker);
    });
  }

  /** Adds to the record of the update under way what of this build it leaves behind. */
  check(build: Build, bringsModules: boolean, updates: UpdatesHost, recorded?: Promise<UpdateRecord>): void {
    const workers = this.staleWorkers(build);
    if (workers[0] && !bringsModules)
      return updates.ignored({ kind: 'in-worker', script: workers[0].script });
    const inWorkers = workers.map(
      ({ file, script }) => ({ kind: 'not-taken', what: 'worker', module: file, name: script }) as const,
    );
    void guardAsync(async () => {
      const record = await recorded;
      if (build.renamedStyles?.length) await pause(STYLE_SWAP_MS);
      if (record) updates.observed(record.id, [...inWorkers, ...this.staleStyles(build)]);
    });
  }

  /** Those that run a file which was saved for this build. */
  private staleWorkers({ inWorkers = [] }: Build): NonNullable<Build['inWorkers']> {
    return inWorkers.filter(({ script }) => [...this.workers.values()].some((url) => isFile(url, script)));
  }

  /** Call it when the runtime has had the time to replace the links. */
  private staleStyles({ renamedStyles = [], changed }: Build): Observation[] {
    const links = [...document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]')];
    const isLinked = (file: string): boolean => links.some(({ href }) => isFile(href, file));
    return renamedStyles.flatMap(({ from, to }): Observation[] => {
      const name = this.linkedAs.get(from) ?? from;
      this.linkedAs.delete(from);
      if (!isLinked(name) || isLinked(to)) return [];
      this.linkedAs.set(to, name);
      return [{ kind: 'not-taken', what: 'stylesheet', module: changed[0] ?? name, name }];
    });
  }
}

function isFile(url: string, file: string): boolean {
  return `/${withoutQuery(url)}`.endsWith(`/${withoutQuery(file)}`);
}
