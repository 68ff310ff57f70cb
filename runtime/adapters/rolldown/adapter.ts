import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import { ViteConnection } from '../bundlers/vite-connection.ts';
import { bytesOf } from '../shared/measures.ts';
import { Instances } from '../vite/instances.ts';
import { RolldownImports } from './dynamic-imports.ts';
import { namesTakenByFactory, namesTakenInBundle } from './imported-names.ts';
import { describeModule } from './module-facts.ts';
import { ModuleIds } from './module-ids.ts';
import type { RolldownParts } from './parts.ts';
import { Runs } from './runs.ts';
import { Scripts } from './scripts.ts';
import { RolldownUpdates } from './updates.ts';

/** Inspects an app in Vite's bundled dev mode, where the page holds the graph and decides each update itself. */
export class RolldownAdapter implements Adapter {
  readonly stacks: Scripts;
  readonly dynamic: RolldownImports;
  readonly connection: ViteConnection;
  private readonly parts: RolldownParts;
  private readonly instances: Instances;
  private readonly runs: Runs;
  private readonly updates: RolldownUpdates;

  constructor(found: Omit<RolldownParts, 'ids'>, socket: WebSocket) {
    const parts = (this.parts = { ...found, ids: new ModuleIds(found.runtime, found.root) });
    const updates = (this.updates = new RolldownUpdates(parts));
    const instances = (this.instances = new Instances(parts.host, {
      onStarted() {},
      onInvalidate: (id, message) => updates.invalidate(id, message),
    }));
    this.runs = new Runs(parts, instances);
    this.stacks = new Scripts(parts);
    this.dynamic = new RolldownImports(parts, () =>
      instances.isEvaluating ? instances.unfinished : undefined,
    );
    this.connection = new ViteConnection(parts.host, parts.root, socket, updates);
    updates.onPush = () => this.stacks.keepBundleMaps();
  }

  describeModule(id: string): ModuleFacts | undefined {
    const { runtime, ids } = this.parts;
    const key = ids.keyOf(id);
    if (!runtime.moduleCache.has(key)) return undefined;
    if (ids.isPage(key)) return ids.hasInlineCode(key) ? { isWrapper: true } : undefined;
    const code = this.codeOf(id);
    return {
      ...describeModule(this.parts, key, this.instances.all.get(id), this.runs.acceptedBy.get(id) ?? null),
      size: code === undefined ? null : bytesOf(code),
    };
  }

  async catchUp(): Promise<void> {
    const { host, ids } = this.parts;
    for (const key of await this.stacks.readBundles()) host.modules.touch(ids.idOf(key));
  }

  knowsModule(id: string): boolean {
    const { runtime, ids } = this.parts;
    return [...runtime.staticImports.keys(), ...runtime.dynamicImporters.keys()].some(
      (key) => ids.idOf(key) === id,
    );
  }

  reload(): void {
    this.connection.reload();
  }

  rerun(id: string): Promise<void> {
    return this.updates.rerun(id);
  }

  exportsOf(id: string): unknown {
    return this.runs.exportsOf(id);
  }

  async importedNames(importer: string, imported: string): Promise<string[] | undefined> {
    const key = this.parts.ids.keyOf(imported);
    const code = await this.readSource(importer);
    if (code === undefined) return undefined;
    if (this.runs.factories.has(importer)) return namesTakenByFactory(code, key);
    return namesTakenInBundle(code, this.stacks.bundledCodeOf(key) ?? '');
  }

  takesNewExports(id: string, accepted: string): boolean {
    const taken = this.instances.all.get(id)?.takesNext;
    return [accepted, this.parts.ids.keyOf(accepted)].some((name) => taken?.has(name));
  }

  /** Vite gives a first run an empty object, where there is nothing to show. */
  hotData(id: string): unknown {
    const data = this.parts.client.dataMap.get(this.parts.ids.keyOf(id)) ?? {};
    return Reflect.ownKeys(data).length > 0 ? data : null;
  }

  runDisposeHandler(id: string, handler: HandlerFacts): Promise<void> {
    return this.instances.runHandler(id, handler);
  }

  async readSource(id: string): Promise<string | undefined> {
    if (!this.runs.factories.has(id)) await this.catchUp();
    const { runtime, ids } = this.parts;
    return this.codeOf(id) ?? runtime.factories.get(ids.keyOf(id))?.toString();
  }

  scriptsOf(id: string): string[] {
    return this.stacks.scriptsOf(this.parts.ids.keyOf(id));
  }

  private codeOf(id: string): string | undefined {
    return this.runs.factories.get(id)?.toString() ?? this.stacks.bundledCodeOf(this.parts.ids.keyOf(id));
  }
}
