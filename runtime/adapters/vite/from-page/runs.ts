import { parseStack } from 'error-stack-parser-es/lite';
import { beforeEachEffect } from '../../../agent/effects/ownership.ts';
import { noteImport } from '../../../agent/effects/subscriptions/imports.ts';
import { describeThrown } from '../../../agent/page/describe-thrown.ts';
import { guard } from '../../../agent/page/guard.ts';
import { flushResourceLog } from '../../../agent/page/resource-log.ts';
import type { ViteParts } from '../graph-source.ts';
import type { HotContext } from '../vite-client.ts';
import { evaluationOf, waitBriefly } from './evaluations.ts';
import type { FetchedModules } from './fetched-modules.ts';
import type { PageGraph, ReadModule } from './page-graph.ts';
import { RunningModule } from './running-module.ts';

/**
 * Finds out which modules have run. One that mentions `import.meta.hot` says so as it starts; one that starts a side
 * effect is on the stack then; and any other has run if a module that imports it statically has.
 */
export class Runs {
  /** The namespaces of the live instances, which the browser gives only some time after their run. */
  private readonly namespaces = new Map<string, object>();
  /** A browser runs the module at an address once. */
  private readonly started = new Set<string>();
  private readonly running = new RunningModule();
  private evaluating?: string;
  private fresh: string[] = [];

  constructor(
    private readonly parts: ViteParts,
    private readonly graph: PageGraph,
    private readonly fetched: FetchedModules,
  ) {
    parts.link.hook.onContext((context) => guard(() => this.onContext(context)));
    beforeEachEffect(() => this.follow(this.running.glance()));
  }

  expect(): void {
    this.running.expect();
  }

  get hasFresh(): boolean {
    return this.fresh.length > 0;
  }

  /** The addresses that have run since the last call. */
  takeFresh(): string[] {
    return this.fresh.splice(0);
  }

  hasStarted(address: string): boolean {
    return this.started.has(address);
  }

  /** It is known to have run, and with it all that it imports. */
  confirm(address: string): void {
    this.start(address);
    this.follow(undefined);
  }

  /** For a module that had run before its code was read. */
  confirmImportsOf({ text }: ReadModule): void {
    for (const specifier of text.staticImports) this.startImport(specifier, text.staticImports);
    this.follow(undefined);
  }

  /** Its own code has thrown. In a cycle, some of what it imports has not run. */
  confirmFailure({ id, address }: ReadModule): void {
    const { instances } = this.parts;
    if (!this.started.has(address)) instances.start(id, undefined, address);
    this.started.add(address);
    instances.pause();
    if (instances.all.get(id)?.address === address) instances.markFailed(id);
  }

  /** The outermost of the app's modules on an error's stack. */
  throwerOf(error: unknown): string | undefined {
    const frames = parseStack(describeThrown(error).stack.replace(/^\s*at async .*/gm, ''));
    const address = frames.findLast(({ file = '' }) => this.graph.nameOf(file)?.kind === 'app')?.file;
    if (address !== undefined) this.confirm(address);
    return address && this.graph.nameOf(address)?.id;
  }

  async takeNamespaces(live: ReadModule[]): Promise<void> {
    const { instances, host } = this.parts;
    const take = async (module: ReadModule): Promise<void> => {
      const { id, address, text } = module;
      const { namespace } = await evaluationOf(module);
      if (!namespace || instances.all.get(id)?.address !== address) return;
      this.namespaces.set(id, namespace);
      guard(() => instances.exported(id, namespace, text.refreshCheck));
    };
    await waitBriefly(live.map(take));
    for (const { id, kind } of live) {
      if (kind !== 'app') continue;
      const leave = host.modules.running(id, true);
      guard(() => this.showImportsOf(id));
      leave();
    }
  }

  /** Shows the leak finder what a module imports, as far as the browser has given that. */
  private showImportsOf(id: string): void {
    for (const imported of this.parts.modules.server.modules.get(id)?.imports ?? [])
      noteImport(id, this.namespaces.get(imported));
  }

  private onContext(context: HotContext): void {
    const address = this.running.look();
    this.running.expect();
    if (address !== undefined) this.start(address, context);
  }

  /** Keeps the module that effects are given to the one whose code is running. */
  private follow(address: string | undefined): void {
    const { instances } = this.parts;
    if (address === this.evaluating && instances.isEvaluating) return;
    if (this.evaluating !== undefined) instances.pause();
    this.evaluating = undefined;
    const name = address === undefined ? undefined : this.graph.nameOf(address);
    if (address === undefined || name?.kind !== 'app') return;
    if (!this.started.has(address)) return this.start(address);
    if (instances.all.get(name.id)?.address !== address) return;
    this.evaluating = address;
    instances.resume(name.id);
  }

  private start(address: string, context?: HotContext): void {
    const name = this.graph.nameOf(address);
    if (!name || this.started.has(address)) return;
    this.started.add(address);
    const { text } = this.graph.modules.get(name.id) ?? {};
    if (text) flushResourceLog();
    for (const specifier of text?.staticImports ?? []) this.startImport(specifier);
    this.fresh.push(address);
    this.namespaces.delete(name.id);
    this.evaluating = address;
    this.parts.instances.start(name.id, context, address);
    if (!context) this.parts.host.updates.untimed(name.id);
    this.showImportsOf(name.id);
  }

  /** The importer's code may be of an earlier run, or newer than what ran, so its specifier only names the module. */
  private startImport(specifier: string, current?: string[]): void {
    const id = this.graph.nameOf(specifier)?.id ?? '';
    const address = current && this.fetched.has(specifier) ? specifier : this.fetched.latestOf(id);
    // One with a context speaks for itself. In a cycle its turn may be yet to come.
    if (address !== undefined && this.graph.modules.get(id)?.text.hotUrl === undefined) this.start(address);
  }
}
