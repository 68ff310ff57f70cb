import { refusedExports } from '../libraries/react-refresh.ts';
import { REFRESH_RUNTIME } from '../model/fast-refresh.ts';
import { isScript, type ModuleRecord, type Registration } from '../model/records/module-record.ts';
import type { Adapter } from './adapter.ts';
import type { ModuleRun } from './effects/module-run.ts';
import { readExports } from './read-exports.ts';
import { awaitedLoadEvent, registeredBy } from './registrations.ts';

const MOST_EFFECTS = 10;
const JSX_FILE = /\.[jt]sx$/;
const JSX_RUNTIME = /\/node_modules\/react\/jsx/;

type Conduct = Pick<ModuleRecord, 'registrations' | 'effects' | 'refreshRefuses'>;

export interface ConductParts {
  adapter(): Adapter;
  liveRunOf(id: string): ModuleRun | undefined;
  /** What is known of this module has changed. */
  touch(id: string): void;
}

/** What the agent has seen a module do, the same under every runtime. */
export class ModuleConduct {
  private hasFastRefresh = false;
  /** For a runtime whose exports arrive later: the answer for each run. */
  private readonly refusals = new WeakMap<ModuleRun, Conduct['refreshRefuses']>();
  private readonly waits = new WeakMap<ModuleRun, Registration[]>();
  private reading: Promise<unknown> = Promise.resolve();

  constructor(private readonly parts: ConductParts) {}

  noteLoaded(id: string): void {
    this.hasFastRefresh ||= REFRESH_RUNTIME.test(id);
  }

  of(module: ModuleRecord): Conduct {
    const run = module.origin === 'app' && isScript(module.id) ? this.parts.liveRunOf(module.id) : undefined;
    if (!run) return {};
    const registrations = [...(registeredBy(run)?.registrations ?? []), ...this.waitsOf(run)];
    const effects = run
      .mayLast()
      .slice(0, MOST_EFFECTS)
      .map(({ effect }) => `${effect.kind}: ${effect.label}`);
    const refused = module.refreshRefuses ?? this.refusalOf(module, run);
    return {
      ...(registrations.length > 0 && { registrations }),
      ...(effects.length > 0 && { effects }),
      ...(refused?.length && { refreshRefuses: refused }),
    };
  }

  settle(): Promise<unknown> {
    return this.reading;
  }

  private waitsOf(run: ModuleRun): Registration[] {
    if (!registeredBy(run)?.loadEvent || this.waits.has(run)) return this.waits.get(run) ?? [];
    this.waits.set(run, []);
    this.whenRead(run.module, awaitedLoadEvent(run, this.parts.adapter()), (event) =>
      this.waits.set(run, event ? [{ again: 'waits', action: `waits for ${event}` }] : []),
    );
    return [];
  }

  private refusalOf(
    { id, ownPolicy, failed, imports }: ModuleRecord,
    run: ModuleRun,
  ): Conduct['refreshRefuses'] {
    if (!this.hasFastRefresh || ownPolicy !== 'none' || failed) return undefined;
    if (!JSX_FILE.test(id) && !imports.some((imported) => JSX_RUNTIME.test(imported))) return undefined;
    if (this.refusals.has(run)) return this.refusals.get(run);
    const exports = this.parts.adapter().exportsOf?.(id);
    if (!(exports instanceof Promise)) return refusedExports([...readExports(exports)]);

    this.refusals.set(run, undefined);
    this.whenRead(id, exports, (namespace) =>
      this.refusals.set(run, refusedExports([...readExports(namespace)])),
    );
    return undefined;
  }

  private whenRead<Answer>(id: string, answer: Promise<Answer>, keep: (answer: Answer) => void): void {
    const read = answer.then(keep).then(() => this.parts.touch(id));
    this.reading = Promise.allSettled([this.reading, read]).then(() => {});
  }
}
