import type { Adapter, DynamicImports, ModuleFacts } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { coalesce } from '../../agent/page/coalesce.ts';
import { guardAsync } from '../../agent/page/guard.ts';
import { afterCall } from '../../agent/page/intercept.ts';
import { isCode, onResource } from '../../agent/page/resource-log.ts';
import type { StackReading } from '../../agent/stacks/stack-reading.ts';
import { ViteConnection } from '../bundlers/vite-connection.ts';
import { Addresses } from '../vite/addresses.ts';
import { BuildOutput } from './build-output.ts';
import { willRestamp } from './debug-ids.ts';
import { rowsOf } from './file-rows.ts';
import { LazyBundles } from './lazy-bundles.ts';
import { AngularUpdates } from './updates.ts';

const READ_DELAY_MS = 200;

const NO_MAPS =
  'This build has no source maps, so templates and styles are not listed, and no update names its file. Turn them on in the options that ng serve builds with, in angular.json:';

/** Inspects an app under `ng serve`. Its modules are the files that the CLI's bundles are built from. */
export class AngularAdapter implements Adapter {
  readonly stacks: StackReading;
  readonly dynamic: DynamicImports;
  readonly connection: ViteConnection;
  private readonly output: BuildOutput;
  private rows = new Map<string, ModuleFacts>();
  /** After a build, the server may no longer have the lazy bundles that this page would ask for. */
  private hasBuilt = false;
  private restamps = false;
  private checkingStamps?: Promise<void>;

  constructor(
    private readonly host: AdapterHost,
    private readonly root: URL,
    socket: WebSocket,
  ) {
    const addresses = new Addresses(root);
    this.output = new BuildOutput(root);
    this.dynamic = new LazyBundles(host, this.output);
    this.stacks = {
      // The map of a swapped template leads to its compiled code, under the name of the user's file.
      isRuntimeScript: (url) => url.includes('/@ng/component?'),
      moduleIdOf: (url) => addresses.nameOf(url)?.id,
    };

    const updates = new AngularUpdates({
      host,
      rowOf: (id) => this.rows.get(id),
      findSaved: () => this.findSaved(),
    });
    this.connection = new ViteConnection(host, root, socket, updates);
    afterCall(socket, 'send', (_, [text]) => {
      if (String(text).includes('"angular:invalidate"')) updates.swapFailed(JSON.parse(text).data);
    });

    // A save is found by comparison, so what the page has loaded must be read before the server forgets it.
    const readSoon = coalesce(READ_DELAY_MS, () => guardAsync(() => this.read(false)));
    onResource((resource) => isCode(resource) && readSoon());
  }

  describeModule(id: string): ModuleFacts | undefined {
    return this.rows.get(id);
  }

  catchUp(): Promise<void> {
    return this.read(!this.hasBuilt);
  }

  knowsModule(id: string): boolean {
    return this.output.sources.has(id);
  }

  reload(): void {
    this.connection.reload();
  }

  async readSource(id: string): Promise<string | undefined> {
    return this.output.sources.get(id);
  }

  private async read(lazyToo: boolean): Promise<void> {
    await this.output.catchUp(lazyToo);
    if (this.output.takeNews()) this.sync();
    if (this.output.bundles.size > 0) await (this.checkingStamps ??= this.checkStamps());
  }

  private async findSaved(): Promise<string[]> {
    this.hasBuilt = true;
    const saved = await this.output.findSaved();
    this.sync();
    // Not awaited: this update is explained by how things stood before it.
    this.checkingStamps = this.checkStamps();
    return saved;
  }

  private async checkStamps(): Promise<void> {
    const before = this.restamps;
    this.restamps = await willRestamp(this.output).catch(() => false);
    if (this.restamps !== before) this.sync();
  }

  private sync(): void {
    const { host, output } = this;
    const before = this.rows;
    this.rows = rowsOf(output, this.root, this.restamps);
    for (const id of [...before.keys(), ...this.rows.keys()]) host.modules.touch(id);
    host.imports.changed();
    const lacksMaps =
      output.bundles.size > 0 && [...output.bundles.values()].every(({ sources }) => sources.size === 0);
    host.status.notify(
      'maps',
      lacksMaps ? { topic: 'modules', text: NO_MAPS, code: '"sourceMap": true' } : undefined,
    );
  }
}
