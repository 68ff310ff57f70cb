import { isDeepEqual } from '../../../common/is-deep-equal.ts';
import { npmPackageOf } from '../../../common/npm-package.ts';
import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { reportFault } from '../../agent/page/guard.ts';
import { whenLoaded } from '../bundlers/attach.ts';
import { Announcements } from './announcements.ts';
import { Chunks } from './chunks.ts';
import { DevClient } from './dev-client.ts';
import { SOCKET_CLIENT, watchDevSocket } from './dev-socket.ts';
import { Instances } from './instances.ts';
import type { BuildReport, WebpackHandle } from './protocol.ts';
import { Sources } from './sources.ts';
import { WebpackUpdates } from './updates.ts';

/** Inspects an app built by webpack or Rspack, through the hooks of its runtime. */
export class WebpackAdapter implements Adapter {
  readonly stacks: Sources;
  readonly dynamic: Chunks;
  private readonly instances: Instances;
  private readonly updates: WebpackUpdates;
  private coverage: Pick<BuildReport, 'unwatched' | 'ignoresPackages'> = {};

  constructor(
    private readonly handle: WebpackHandle,
    private readonly host: AdapterHost,
  ) {
    const client = new DevClient(host.status, handle.require.hmrC !== undefined);
    this.stacks = new Sources(handle);
    this.dynamic = new Chunks(handle, host, this.stacks, (report) => this.takeReport(report));
    this.instances = new Instances(handle.require, host, this.stacks, {
      onRun: (id, module, name) => {
        client.noteModule(id, name);
        if (module.hot) this.updates.follow(module.hot);
        host.imports.changed();
        if (!SOCKET_CLIENT.test(id)) return undefined;
        return () => watchDevSocket(Object(module.exports).default.prototype, host, announcements);
      },
      onChunk: (chunk, askedBy, loading) => this.dynamic.watch(chunk, askedBy, loading),
      onDisposeError: () => this.updates.onDisposeError(),
    });
    this.updates = new WebpackUpdates(handle, host, this.instances, client);
    const announcements = new Announcements(
      handle,
      host.updates,
      this.updates,
      () => this.instances.loadedIds,
    );
    whenLoaded(() => this.dynamic.read().catch(reportFault));
  }

  describeModule(id: string): ModuleFacts | undefined {
    const facts = this.instances.describe(id);
    const name = this.coverage.ignoresPackages ? npmPackageOf(id) : null;
    const unwatched = name === null ? this.coverage.unwatched?.[id] : ({ by: 'package', name } as const);
    return facts && unwatched ? { ...facts, unwatched } : facts;
  }

  exportsOf(id: string): unknown {
    return this.instances.exportsOf(id);
  }

  importedNames(importer: string, imported: string): string[] | undefined {
    return this.instances.importedNames(importer, imported);
  }

  knowsModule(id: string): boolean {
    return this.dynamic.knows(id) || this.instances.ids.nameOf(id) !== undefined;
  }

  /** `knowsModule` needs the report, for a module that is not fetched. */
  catchUp(): Promise<void> {
    return this.dynamic.read();
  }

  rerun(id: string): Promise<void> {
    return this.updates.rerun(id);
  }

  hotData(id: string): unknown {
    return this.instances.hotOf(id)?.hot.data;
  }

  runDisposeHandler(id: string, handler: HandlerFacts): void {
    this.instances.hotOf(id)?.runHandler(handler);
  }

  async readSource(id: string): Promise<string | undefined> {
    const name = this.instances.ids.nameOf(id);
    return name === undefined ? undefined : String(this.handle.require.m[name]);
  }

  private takeReport({ unwatched, ignoresPackages }: BuildReport): void {
    if (isDeepEqual({ unwatched, ignoresPackages }, this.coverage)) return;
    this.coverage = { unwatched, ignoresPackages };
    for (const id of this.instances.loadedIds) this.host.modules.touch(id);
  }
}
