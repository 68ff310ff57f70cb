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

/** A page may have modules from several dev servers, and of all those only one runs at a time. */
const ofEachServer = new Set<Runs>();
const running = new RunningModule();

/**
 * Finds out which modules have run. One that mentions `import.meta.hot` says so as it starts; one that starts a side
 * effect is on the stack then; and any other has run if a module that imports it statically has.
 */
export class Runs {
  /** The namespaces of the live instances, which the browser gives only some time after their run. */
  private readonly namespaces = new Map<string, object>();
  /** A browser runs the module at an address once. */
  private readonly started = new Set<string>();
  private evaluating?: string;
  private fresh: string[] = [];

  constructor(
    private readonly parts: ViteParts,
    private readonly graph: PageGraph,
    private readonly fetched: FetchedModules,
  ) {
    parts.link.hook.onContext((context) => guard(() => this.onContext(context)));
    ofEachServer.add(this);
    beforeEachEffect(() => {
      const address = running.glance();
      for (const runs of ofEachServer) runs.pauseUnless(address);
      for (const runs of ofEachServer) runs.follow(address);
    });
  }

  expect(): void {
    running.expect();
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
    this.pauseUnless(undefined);
  }

  /** For a module that had run before its code was read. */
  confirmImportsOf({ text }: ReadModule): void {
    for (const specifier of text.staticImports) {
      const address = this.silentAddressOf(specifier, this.fetched.has(specifier));
      if (address !== undefined) this.start(address);
    }
    this.pauseUnless(undefined);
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
    const address = running.look();
    running.expect();
    for (const runs of ofEachServer) if (runs !== this) runs.pauseUnless(undefined);
    if (address !== undefined) this.start(address, context);
  }

  private pauseUnless(address: string | undefined): void {
    const { instances } = this.parts;
    if (this.evaluating === undefined || (address === this.evaluating && instances.isEvaluating)) return;
    instances.pause();
    this.evaluating = undefined;
  }

  /** Keeps the module that effects are given to the one whose code is running. */
  private follow(address: string | undefined): void {
    if (this.evaluating !== undefined) return;
    const { instances } = this.parts;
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
    for (const imported of this.ranBefore(name.id, address)) this.start(imported);
    this.fresh.push(address);
    this.namespaces.delete(name.id);
    this.evaluating = address;
    this.parts.instances.start(name.id, context, address);
    if (!context) this.parts.host.updates.untimed(name.id);
    this.showImportsOf(name.id);
  }

  /** Its imports, as far as they can be told before its own code has been read. */
  private ranBefore(id: string, address: string): string[] {
    const known = this.graph.modules.get(id);
    if (!known) return [];
    flushResourceLog();
    const imports = known.text.staticImports.flatMap(
      (specifier) => this.silentAddressOf(specifier, false) ?? [],
    );
    // Another version's import may be left from an update that failed, and have been taken out since.
    return known.address === address
      ? imports
      : imports.filter((each) => this.fetched.cameWith(each, address));
  }

  /** Undefined for a module with a context, which speaks for itself. In a cycle its turn may be yet to come. */
  private silentAddressOf(specifier: string, isCurrent: boolean): string | undefined {
    const id = this.graph.nameOf(specifier)?.id ?? '';
    if (this.graph.modules.get(id)?.text.hotUrl !== undefined) return undefined;
    return isCurrent ? specifier : this.fetched.latestOf(id);
  }
}
