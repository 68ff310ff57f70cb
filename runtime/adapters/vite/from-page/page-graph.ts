import { npmPackageOf } from '../../../../common/npm-package.ts';
import { type Addresses, isPrebundled, type ModuleName } from '../addresses.ts';
import type { ServerModule } from '../protocol.ts';
import type { FetchedModules } from './fetched-modules.ts';
import { EMPTY_TEXT, type ModuleText } from './module-text.ts';
import type { TextReader } from './text-reader.ts';

export interface ReadModule extends ModuleName {
  address: string;
  text: ModuleText;
}

/** Vite's client and what it imports are no part of the app's graph. */
const VITES_OWN = /^\/@vite\/|\/dist\/client\/env\.mjs$/;

/** Builds the part of the server's graph that this page has fetched, from the modules' own code. */
export class PageGraph {
  /** By id: the newest code that the page has. */
  readonly modules = new Map<string, ReadModule>();
  /** The ids that any version of any module has imported statically. */
  readonly everImported = new Set<string>();
  /** The linked stylesheets, by id, each with the address that was read. */
  private readonly links = new Map<string, string>();

  constructor(
    private readonly addresses: Addresses,
    private readonly fetched: FetchedModules,
    private readonly reader: TextReader,
  ) {}

  /** Reads these and all that they import statically. Nothing changes until the result is given to `put`. */
  async read(wanted: string[]): Promise<ReadModule[]> {
    const found: ReadModule[] = [];
    const asked = new Set<string>();
    const visit = async (address: string): Promise<void> => {
      const name = this.nameOf(address);
      if (!name || asked.has(name.id) || this.modules.get(name.id)?.address === address) return;
      asked.add(name.id);
      const text = await this.reader.read(address);
      if (!text) return;
      found.push({ ...name, address, text });
      // The browser's list of what it has fetched may have been full before we came.
      const unknown = text.staticImports.filter((each) => !this.modules.has(this.nameOf(each)?.id ?? ''));
      await Promise.all(
        unknown.map((each) => visit(this.fetched.latestOf(this.nameOf(each)?.id ?? '') ?? each)),
      );
    };
    const classic = new Set(
      [...document.scripts].filter(({ type }) => type !== 'module').map(({ src }) => src),
    );
    // A bundled dependency counts when a module imports it, since its chunks have no readable names.
    const newestFirst = wanted.filter((each) => !classic.has(each) && !isPrebundled(each)).reverse();
    await Promise.all([...newestFirst.map(visit), this.readLinks(found)]);
    return found;
  }

  /** Returns them as the plugin would report them, with the modules that they can `import()`. */
  put(read: ReadModule[]): ServerModule[] {
    for (const module of read) {
      const earlier = this.modules.get(module.id);
      if (earlier && earlier.address !== module.address) this.reader.texts.delete(earlier.address);
      this.modules.set(module.id, module);
      for (const id of this.idsOf(module.text.staticImports)) this.everImported.add(id);
      this.addresses.rootOnDisk ??= module.text.rootOnDisk;
    }
    const lazy = read
      .flatMap(({ text }) => text.dynamicImports)
      .flatMap((address) => {
        const name = this.nameOf(address);
        return name && !this.modules.has(name.id) ? [{ ...name, address, text: EMPTY_TEXT }] : [];
      });
    return [
      ...lazy.map((module) => ({ ...this.describe(module), compiled: isPrebundled(module.address) })),
      ...read.map((module) => this.describe(module)),
    ];
  }

  nameOf(address: string): ModuleName | undefined {
    const name = this.addresses.nameOf(address);
    return name && !VITES_OWN.test(name.id) ? name : undefined;
  }

  /** With the code that was read from this address, or else with the newest. */
  moduleAt(address: string): ReadModule | undefined {
    const module = this.modules.get(this.nameOf(address)?.id ?? '');
    const text = module?.address === address ? module.text : this.reader.texts.get(address);
    return module && (text || this.fetched.has(address))
      ? { ...module, address, text: text ?? module.text }
      : undefined;
  }

  modulesAt(addresses: string[]): ReadModule[] {
    return addresses.flatMap((address) => this.moduleAt(address) ?? []);
  }

  idsOf(addresses: string[]): string[] {
    return [...new Set(addresses.flatMap((address) => this.nameOf(address)?.id ?? []))];
  }

  private async readLinks(found: ReadModule[]): Promise<void> {
    const links = document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]');
    const read = [...links].map(async ({ href: address, sheet }) => {
      const name = this.nameOf(address);
      if (!name || !sheet || this.links.get(name.id) === address || this.fetched.latestOf(name.id)) return;
      this.links.set(name.id, address);
      const text = await this.reader.read(address, true);
      if (text) found.push({ ...name, kind: 'linked-style', address, text });
    });
    await Promise.all(read);
  }

  private describe({ id, url, kind, text }: ReadModule): ServerModule {
    const name = npmPackageOf(id);
    const staticIds = this.idsOf(text.staticImports);
    const accepted = this.idsOf(text.acceptedUrls.map((each) => this.addresses.of(each)));
    return {
      id,
      url: text.hotUrl ?? url,
      kind,
      compiled: true,
      size: text.size,
      hash: text.hash,
      imports: this.idsOf([...text.staticImports, ...text.dynamicImports]).filter((each) => each !== id),
      dynamicImports: text.dynamicImports.flatMap((specifier) =>
        this.idsOf([specifier]).map((each) => ({
          id: each,
          specifier,
          alsoStatic: staticIds.includes(each),
        })),
      ),
      exports: text.exports,
      acceptsItself: text.acceptsItself,
      acceptSetBy: text.acceptSetBy,
      acceptedImports: text.acceptsSomeExports ? [...accepted, id] : accepted,
      ...(name !== null && { unwatched: { by: 'package', name } }),
      scans: text.scans,
    };
  }
}
