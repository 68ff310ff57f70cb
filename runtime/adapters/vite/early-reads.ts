import type { AdapterHost } from '../../agent/host.ts';
import { cyclesAmong } from '../../analysis/hotspots/depth-first.ts';
import type { Instances } from './instances.ts';
import type { PageModules } from './page-modules.ts';
import { lateExports, type Read, readsAtStart } from './top-level.ts';

interface TopLevel {
  /** The run whose code this is. */
  runs: number;
  reads: Read[];
  late: string[];
}

/** Finds out which modules of an import cycle need which others to have run first. It reads only those in a cycle. */
export class EarlyReads {
  private readonly topLevels = new Map<string, TopLevel>();

  constructor(
    private readonly host: AdapterHost,
    private readonly modules: PageModules,
    private readonly instances: Instances,
    private readonly readSource: (id: string) => Promise<string | undefined>,
  ) {}

  /** The modules whose exports this one reads as it loads. */
  of(id: string): string[] {
    const { addresses } = this.modules;
    const owners = this.topLevels.get(id)?.reads.flatMap(({ specifier, name }) => {
      const imported = addresses.nameOf(new URL(specifier, addresses.of('/')).href);
      return (imported && this.ownerOf(this.modules.idOf(imported.url), name)) ?? [];
    });
    return [...new Set(owners)];
  }

  async refresh(): Promise<void> {
    const { server } = this.modules;
    const hasRun = (id: string): boolean =>
      this.instances.all.has(id) && server.modules.get(id)?.kind === 'app';
    const members = cyclesAmong(
      [...this.instances.all.keys()].filter(hasRun),
      (id) => server.staticImportsOf(id).filter(hasRun),
      (id) =>
        server.importersOf(id).filter((each) => hasRun(each) && server.staticImportsOf(each).includes(id)),
    ).flat();
    const isNews = await Promise.all(members.map((id) => this.read(id)));
    if (isNews.includes(true)) for (const id of members) this.host.modules.touch(id);
  }

  private async read(id: string): Promise<boolean> {
    const { runs = 0, failed } = this.instances.all.get(id) ?? {};
    if (failed || this.topLevels.get(id)?.runs === runs) return false;
    const code = (await this.readSource(id).catch(() => undefined)) ?? '';
    this.topLevels.set(id, { runs, reads: readsAtStart(code), late: lateExports(code) });
    return true;
  }

  /** A barrel passes a name on from a module below it. */
  private ownerOf(imported: string, name: string): string | undefined {
    const below = name === 'default' ? [] : this.modules.server.staticImportsOf(imported);
    return [imported, ...below].find((id) => this.topLevels.get(id)?.late.includes(name));
  }
}
