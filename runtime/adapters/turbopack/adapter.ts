import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { codeLoads, onResource, type Resource } from '../../agent/page/resource-log.ts';
import { isOwnChunk, type NextApp } from '../next/next-app.ts';
import { Chunks } from './chunks.ts';
import { importedNamesIn } from './imported-names.ts';
import { Instances } from './instances.ts';
import { ModuleIds, originOf } from './module-ids.ts';
import type { CaughtRuntime } from './runtime-hook.ts';
import { Sources } from './sources.ts';
import { TurbopackUpdates } from './updates.ts';

/** A chunk is named for what its modules' paths have in common, with the start cut off where that is long. */
const CHUNK_OF_PACKAGES = /\/(%5B)?turbopack[^/]*$|\/[^/]*(node_modules|_next_dist_|__pnpm_)[^/]*$/;
const SMALL_CHUNK = 5000;
const CLASS_NAMES =
  'A save that adds, renames or removes a class also runs it again, and its importers with it.';

/** Inspects an app that Next's dev server builds with Turbopack. */
export class TurbopackAdapter implements Adapter {
  readonly stacks: Sources;
  readonly dynamic: Chunks;
  private readonly ids: ModuleIds;
  private readonly next: NextApp;
  private readonly updates: TurbopackUpdates;
  private readonly instances: Instances;

  constructor(runtime: CaughtRuntime, host: AdapterHost) {
    const factories = runtime.first.M;
    const ids = (this.ids = new ModuleIds(factories));
    this.stacks = new Sources(
      ids,
      () => factories.keys(),
      () => this.fileIds.forEach((id) => host.modules.touch(id)),
    );
    this.dynamic = new Chunks(runtime.first, ids, host);
    this.updates = new TurbopackUpdates(host, ids, this.stacks);
    this.next = this.updates.next;
    this.instances = new Instances(runtime, ids, host, this.updates);
    codeLoads.forEach((load) => this.noteLoad(load));
    onResource((load) => this.noteLoad(load));
  }

  describeModule(id: string): ModuleFacts | undefined {
    const [instance, sheet] = [this.instances.loaded(id), this.next.styles.get(id)];
    const name = instance?.module.id ?? sheet?.name;
    if (name === undefined) return this.next.describe(id);
    return {
      ...(sheet && { ...this.next.describe(id), ...originOf(id) }),
      ...this.instances.describe(id),
      ...(sheet && instance && { warnings: [CLASS_NAMES] }),
      url: this.stacks.addressOf(name),
    };
  }

  async catchUp(): Promise<void> {
    await this.next.catchUp();
    await this.stacks.settle();
  }

  knowsModule(id: string): boolean {
    return this.dynamic.knows(id) || this.ids.nameOf(id) !== undefined;
  }

  /** In a workspace that hoists Next, ids start at its root, and a user may well start at the app's. */
  idFor(name: string): string | undefined {
    if (!name.startsWith('/') || this.describeModule(name) || this.knowsModule(name)) return undefined;
    const [id, other] = new Set(
      this.fileIds.filter((each) => each.endsWith(name) && !each.includes('/node_modules/')),
    );
    return other === undefined ? id : undefined;
  }

  exportsOf(id: string): unknown {
    return this.instances.exportsOf(id);
  }

  importedNames(importer: string, imported: string): string[] | undefined {
    const [factory, name] = [this.instances.loaded(importer)?.factory, this.ids.nameOf(imported)];
    return factory && name !== undefined ? importedNamesIn(String(factory), name) : undefined;
  }

  async rerun(id: string): Promise<void> {
    const instance = this.instances.loaded(id);
    if (instance) this.updates.rerun(instance.watched);
  }

  hotData(id: string): unknown {
    const instance = this.instances.loaded(id);
    // On a first run it is an empty object, where webpack has none.
    return instance && instance.runs > 1 ? instance.module.hot.data : undefined;
  }

  overridden(id: string): void {
    this.instances.loaded(id)?.watched.showOverrides();
  }

  runDisposeHandler(id: string, handler: HandlerFacts): void {
    this.instances.loaded(id)?.watched.runHandler(handler);
  }

  async readSource(id: string): Promise<string | undefined> {
    const name = this.ids.nameOf(id);
    const factory = name === undefined ? undefined : this.instances.factoryOf(name);
    return this.next.styles.get(id)?.text ?? factory?.toString();
  }

  scriptsOf(id: string): string[] {
    return this.stacks.scriptsOf(this.instances.loaded(id)?.module.id ?? '');
  }

  private get fileIds(): string[] {
    return [...this.instances.loadedIds, ...this.next.fileIds];
  }

  private noteLoad(load: Resource): void {
    if (!isOwnChunk(load) || !/\/chunks\/.*\.js(\?|$)/.test(load.name)) return;
    // A page may have no code of the app's, and any map tells where the files are.
    if (!CHUNK_OF_PACKAGES.test(load.name) || load.decodedBodySize < SMALL_CHUNK)
      this.stacks.keepMapOf(load.name);
  }
}
