import { formatPlace } from '../../../common/format.ts';
import { npmPackageOf } from '../../../common/npm-package.ts';
import type { Adapter, HandlerFacts, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { guarded } from '../../agent/page/guard.ts';
import { afterCall } from '../../agent/page/intercept.ts';
import { listen, natives } from '../../agent/page/natives.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import type { PendingHandler } from '../../modules/hot/hot-state.ts';
import type { RuntimeEvent, RuntimeHandle } from '../../modules/inspection.ts';
import type { Instance } from '../../modules/loader/instance.ts';
import { linksOf } from '../../modules/loader/resolve.ts';
import { idOfSourcePath, PATHS, sourcePathOf } from '../../modules/wire.ts';
import { DevConnection } from '../shared/dev-connection.ts';
import { exportNames } from '../shared/export-names.ts';
import { HotscopeImports } from './dynamic-imports.ts';
import { importedNamesIn } from './imported-names.ts';
import { showImports, watchImporting } from './show-imports.ts';

const STACKS: StackReading = {
  isRuntimeScript: (url) => url.endsWith(PATHS.runtime),
  moduleIdOf: (sourceUrl) => idOfSourcePath(new URL(sourceUrl).pathname),
};

/** Inspects our own runtime, which reports all that it does. */
export class HotscopeAdapter implements Adapter {
  readonly stacks = STACKS;
  readonly dynamic: HotscopeImports;
  private readonly origin = location.origin;
  private readonly connection: DevConnection;
  private lastRun?: string;

  constructor(
    private readonly runtime: RuntimeHandle,
    private readonly host: AdapterHost,
  ) {
    this.dynamic = new HotscopeImports(runtime, host);
    this.connection = new DevConnection(host.status);
    runtime.listener = guarded((event: RuntimeEvent) => this.follow(event));
    this.touchAll();
    if (!runtime.hot) {
      // A production runtime spends no bytes on reporting what has run, and only an import can add to that.
      afterCall(runtime.loader, 'import', (_, __, done) =>
        Promise.allSettled([done]).then(() => this.touchAll()),
      );
      return;
    }

    const { updater, registry } = runtime.hot;
    watchImporting(runtime.loader, registry);
    updater.overrideOf = (id) => host.modules.overrides.get(id) ?? null;
    updater.reloadMidway = (reload, reason) => host.updates.reloadUnlessHeld(reload, reason);
    // React reports what a refreshed component throws in this way. Outside an update the agent ignores it.
    listen(window, 'error', (event) => {
      if (event instanceof ErrorEvent && this.lastRun) host.updates.threw('run', this.lastRun, event.error);
    });
    updater.schedule = ({ changed, reloadReason, times, apply }) => {
      const fromServer = reloadReason !== undefined && changed.length === 0;
      host.updates.receive({
        trigger: fromServer ? 'server' : 'save',
        changed,
        reloadReason,
        // The message holds the new code.
        trail: { ...times, sent: times?.compiled, fetched: natives.epochNow() },
        apply: () => {
          // The app goes on while the new code loads, and what it throws then is not the update's fault.
          this.lastRun = undefined;
          return apply();
        },
      });
    };
  }

  describeModule(id: string): ModuleFacts | undefined {
    if (!this.runtime.hot) return this.describeInProduction(id);
    const record = this.runtime.hot.registry.records.get(id);
    if (!record) return undefined;
    const { instance, decision, handlers } = record.state;
    const name = npmPackageOf(id);
    return {
      ...this.describeInstance(instance),
      ...(name !== null && { unwatched: { by: 'package', name } }),
      runs: record.runs,
      imports: [...record.imports],
      ownPolicy: decision.policy,
      policySetBy: decision.setBy,
      disposeHandlers: handlers,
    };
  }

  knowsModule(id: string): boolean {
    return this.runtime.loader.descriptors.has(id);
  }

  async rerun(id: string): Promise<void> {
    await this.runtime.hot?.updater.rerun(id);
  }

  exportsOf(id: string): unknown {
    return this.runtime.hot?.registry.records.get(id)?.state.instance.module.exports;
  }

  importedNames(importer: string, imported: string): string[] | undefined {
    const { descriptors, factories } = this.runtime.loader;
    const descriptor = descriptors.get(importer);
    const factory = descriptor && factories.get(descriptor.hash);
    return factory && importedNamesIn(String(factory), descriptor, imported);
  }

  hotData(id: string): unknown {
    return this.runtime.hot?.registry.records.get(id)?.state.data;
  }

  runDisposeHandler(id: string, handler: HandlerFacts): void {
    this.runtime.hot?.registry.runHandler(id, handler as PendingHandler);
  }

  readSource(id: string): Promise<string | undefined> {
    return this.dynamic.readSource(id);
  }

  scriptsOf(id: string): string[] {
    const hash = this.runtime.hot?.registry.records.get(id)?.state.instance.descriptor.hash;
    return hash ? [`${this.devServer().url}${PATHS.modules}/${hash}.js`] : [];
  }

  devServer(): { url: string } {
    return { url: this.origin + this.runtime.loader.base };
  }

  catchUp(): void {
    const { hot, loader } = this.runtime;
    if (!hot) this.touchAll();
    this.host.status.update({
      starting: loader.entries.some((id) => loader.instances.get(id)?.wait !== undefined),
    });
  }

  private touchAll(): void {
    for (const id of this.runtime.loader.instances.keys()) this.host.modules.touch(id);
  }

  private describeInProduction(id: string): ModuleFacts | undefined {
    const { instances, factories } = this.runtime.loader;
    const hasRun = (other: string): boolean => (instances.get(other)?.status ?? 'new') !== 'new';
    const instance = instances.get(id);
    if (!instance || !hasRun(id)) return undefined;
    const { descriptor } = instance;
    return {
      ...this.describeInstance(instance),
      size: factories.get(descriptor.hash)?.toString().length ?? null,
      imports: [...new Set(linksOf(descriptor).map(([, linked]) => linked))].filter(hasRun),
    };
  }

  private describeInstance({ descriptor, module, failure }: Instance): ModuleFacts {
    return {
      url: this.origin + sourcePathOf(descriptor.id),
      size: descriptor.size ?? null,
      entry: this.runtime.loader.entries.includes(descriptor.id),
      failed: failure !== undefined,
      exports: exportNames(module.exports),
    };
  }

  private follow(event: RuntimeEvent): void {
    const { host } = this;
    switch (event.type) {
      case 'module':
        return host.modules.touch(event.id);
      case 'running': {
        this.lastRun = event.id;
        event.onEnd = host.modules.running(event.id, event.resumed);
        const instance = this.runtime.loader.instances.get(event.id);
        return instance && !event.resumed ? showImports(instance) : undefined;
      }
      case 'disposing':
        event.onEnd = host.modules.disposing(event.id, { data: event.data });
        return;
      case 'threw':
        return host.updates.threw(event.action, event.id, event.error);
      case 'reloading':
        return host.updates.reloading(event.reason);
      case 'server':
        return host.status.serverConnected(event.connected);
      case 'socket':
        return this.connection.watch(event.socket);
      case 'problems': {
        const [first] = event.problems;
        const message = first && `${formatPlace(first)} ${first.message}`;
        if (first && message && event.times)
          host.updates.skip({
            changed: [first.file],
            cause: { kind: 'compile-error', message },
            trail: event.times,
          });
        return host.status.update({ compileError: message });
      }
      default:
        return this.dynamic.follow(event);
    }
  }
}
