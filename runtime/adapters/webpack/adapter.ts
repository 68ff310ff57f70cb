import type { Adapter, AdapterHost, ModuleFacts } from '../../agent/adapter.ts';
import { reportFault } from '../../agent/guard.ts';
import { whenLoaded } from '../bundlers/attach.ts';
import { ErrorReporter } from '../bundlers/error-reporter.ts';
import { HANDLER_IS_GONE } from '../bundlers/wording.ts';
import { Chunks } from './chunks.ts';
import { SOCKET_CLIENT, watchDevSocket } from './dev-socket.ts';
import { Instances } from './instances.ts';
import type { WebpackHandle } from './protocol.ts';
import { Sources } from './sources.ts';
import { WebpackUpdates } from './updates.ts';

/** Inspects an app built by webpack or Rspack, through the hooks of its runtime. */
export class WebpackAdapter extends Sources implements Adapter {
  private readonly instances: Instances;
  private readonly updates: WebpackUpdates;
  private readonly chunks: Chunks;
  private readonly factories: WebpackHandle['require']['m'];

  constructor(handle: WebpackHandle, host: AdapterHost) {
    super(handle);
    const errors = new ErrorReporter(host);
    this.factories = handle.require.m;
    this.chunks = new Chunks(handle, host, this);
    this.instances = new Instances(handle.require, host, errors, this, {
      onRun: (id, module) => {
        if (module.hot) this.updates.follow(module.hot);
        this.chunks.refreshSoon();
        if (!SOCKET_CLIENT.test(id)) return undefined;
        return () => watchDevSocket(Object(module.exports).default.prototype, host, this.updates);
      },
      onChunk: (chunk, askedBy, loading) => this.chunks.watch(chunk, askedBy, loading),
      onInvalidate: (id) => this.updates.onInvalidate(id),
      onDisposeError: () => this.updates.onDisposeError(),
    });
    this.updates = new WebpackUpdates(handle, host, errors, this.instances);
    whenLoaded(() => this.chunks.read().catch(reportFault));
  }

  describeModule(id: string): ModuleFacts | undefined {
    return this.instances.describe(id);
  }

  knowsModule(id: string): boolean {
    return this.chunks.knows(id) || this.instances.ids.nameOf(id) !== undefined;
  }

  /** `knowsModule` needs the report, for a module that is not fetched. */
  catchUp(): Promise<void> {
    return this.chunks.read();
  }

  reload(): void {
    location.reload();
  }

  rerun(id: string): Promise<void> {
    return this.updates.rerun(id);
  }

  hotData(id: string): unknown {
    return this.instances.hotOf(id)?.hot.data;
  }

  runDisposeHandler(id: string, handlerId: number): void {
    const watched = this.instances.hotOf(id);
    if (!watched) throw new Error(HANDLER_IS_GONE);
    watched.runHandler(handlerId);
  }

  async readSource(id: string): Promise<string> {
    const name = this.instances.ids.nameOf(id);
    if (name === undefined) throw new Error(`The page has no code of ${id}.`);
    return String(this.factories[name]);
  }

  prefetch(ids: string[]): Promise<void> {
    return this.chunks.prefetch(ids);
  }

  refresh(): Promise<void> {
    return this.chunks.refresh();
  }
}
