import { rerunBy } from '../../analysis/facts.ts';
import { react, renderFunctionOf } from '../../libraries/react.ts';
import type { MountedComponent } from '../../libraries/ui-library.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Observation, ObservationOf } from '../../model/records/observation.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { Adapter } from '../adapter.ts';
import type { Owner } from '../effects/ownership.ts';
import { awaitedLoadEvent, registeredBy } from '../registrations.ts';
import { ComponentChanges, flatten } from './component-changes.ts';
import type { ExportChanges, Replaced, Replacement } from './export-changes.ts';

/** Contexts are seldom exported, so only a module's code shows that it makes one. */
const CREATES_CONTEXT = /\bcreateContext["'\]\\)]*\(/;

export interface CodeParts {
  exports: ExportChanges;
  adapter(): Adapter;
  liveRunOf(id: string): Owner | undefined;
}

/** Compares the page's code and components after one update with those before it. */
export class CodeChanges {
  private readonly components = new ComponentChanges();
  private readonly replaced = new Map<string, Replaced>();
  private replacements: Replacement[] = [];
  private ofExports: Observation[] = [];
  private ofComponents: Observation[] = [];
  private oldComponents: Observation[] = [];
  private contexts?: Observation[];

  constructor(private readonly parts: CodeParts) {}

  get rendersLater(): boolean {
    return this.components.hasComponents;
  }

  get observed(): Observation[] {
    return [...this.ofExports, ...this.ofComponents, ...this.oldComponents, ...(this.contexts ?? [])];
  }

  replacing(id: string): void {
    const replaced = this.replaced.get(id) ?? this.parts.exports.capture(id);
    if (replaced && this.replaced.size < LIMITS.rowsPerUpdate) this.replaced.set(id, replaced);
  }

  /** Once, when the modules have run. */
  async compareExports(update: UpdateRecord): Promise<void> {
    // What a failed update leaves behind follows from its error.
    if (update.outcome !== 'hot') return;
    const { exports, liveRunOf } = this.parts;
    const rerun = new Set(rerunBy(update));
    const replaced = [...this.replaced.values()].filter(({ id }) => rerun.has(id));
    this.replacements = await Promise.all(replaced.map((each) => exports.read(each)));
    // A re-run brings no new code, so nothing that it leaves is stale.
    if (update.trigger === 'rerun') return;
    const elements = replaced.flatMap(({ id }) =>
      [...(registeredBy(liveRunOf(id))?.foundDefined ?? [])].map((name) => notTaken('element', id, name)),
    );
    const held = await Promise.all(
      this.replacements.map((each, _, all) => exports.observe(each, all, update)),
    );
    const missed = await Promise.all(replaced.map(({ id }) => this.missedLoadOf(id)));
    this.ofExports = [...held.flat(), ...elements, ...missed.flat()];
  }

  compareComponents(): void {
    this.ofComponents = this.components.observe((component) => this.moduleOf(component));
  }

  /** Only once React has had ample time to render. */
  findOldComponents(): void {
    if (!this.rendersLater) return;
    const mounted = new Set(flatten(react.components()).map(({ definition }) => definition));
    this.oldComponents = this.replacements.flatMap(({ id, before, after }) =>
      [...before]
        .filter(([name, old]) => react.replaces?.(old) && after.has(name))
        .map(([name, old]) => [name, renderFunctionOf(old), renderFunctionOf(after.get(name))] as const)
        .filter(([, old, current]) => old !== current && mounted.has(old))
        .map(([name]) => notTaken('component', id, name)),
    );
  }

  /** It reads code, so it waits until something has gone wrong. */
  async findContexts(): Promise<void> {
    if (this.contexts || !this.rendersLater) return;
    const found = this.replacements.map(async (replacement): Promise<Observation[]> => {
      const source = await this.parts
        .adapter()
        .readSource?.(replacement.id)
        .catch(() => undefined);
      if (!CREATES_CONTEXT.test(source ?? '')) return [];
      const importersNotRerun = await this.parts.exports.usersLeftBehind(replacement);
      return [{ kind: 'context-created', module: replacement.id, importersNotRerun }];
    });
    this.contexts = (await Promise.all(found)).flat();
  }

  /** Lets go of the old instances. What was observed stays. */
  release(): void {
    this.replaced.clear();
    this.replacements = [];
    this.components.release();
  }

  private async missedLoadOf(module: string): Promise<Observation[]> {
    const event = await awaitedLoadEvent(this.parts.liveRunOf(module), this.parts.adapter());
    return event && document.readyState === 'complete' ? [{ kind: 'load-missed', module, event }] : [];
  }

  private moduleOf({ definition, file }: MountedComponent): string | undefined {
    if (file !== undefined) {
      const path = `/${file.replaceAll('\\', '/')}`;
      return [...this.replaced.keys()].find((id) => path.endsWith(id) || id.endsWith(path));
    }
    const exportsIt = ({ after }: Replacement): boolean =>
      [...after.values()].some(
        (value) =>
          value === definition || (react.replaces?.(value) && renderFunctionOf(value) === definition),
      );
    return definition === undefined ? undefined : this.replacements.find(exportsIt)?.id;
  }
}

function notTaken(what: ObservationOf<'not-taken'>['what'], module: string, name: string): Observation {
  return { kind: 'not-taken', what, module, name };
}
