import { idOfPath } from '../bundlers/path-id.ts';
import type { DevRuntime } from './internals.ts';

/** A plugin's module: marked by a null byte, named by a scheme, or with a path such as /@react-refresh that is on no disk. */
const VIRTUAL = /^(?:\\0|\0)(.*)|^([\w-]{2,}:.*)|^(?:\.\.\/)*(@react-refresh|@vite\/.*|@id\/.*)$/s;

/** Translates between the runtime's keys and our ids, which start at the app's root as they do without bundling. */
export class ModuleIds {
  private readonly ids = new Map<string, string>();
  private readonly keys = new Map<string, string>();
  private rootSegments?: string[];

  constructor(
    private readonly runtime: DevRuntime,
    /** The address of the app's root on Vite's server. */
    private readonly root: URL,
  ) {}

  readonly idOf = (key: string): string => {
    let id = this.ids.get(key);
    if (id === undefined) {
      id = this.name(key);
      // A second copy of a package, further up.
      if (this.keys.has(id)) id = `/${key}`;
      this.ids.set(key, id);
      this.keys.set(id, key);
    }
    return id;
  };

  keyOf(id: string): string {
    return this.keys.get(id) ?? id;
  }

  /** Vite makes an entry of the page's HTML, which imports its scripts and stylesheets. */
  isPage(key: string): boolean {
    return key.endsWith('.html') && this.runtime.entries.has(key);
  }

  /** Among them is the script that a plugin puts into the HTML to start its own, as that of React does. */
  isVirtual(key: string): boolean {
    const imports = (key.includes('?html-proxy') && this.runtime.staticImports.get(key)?.edges) || [];
    return (imports.length > 0 ? imports : [key]).every((each) => VIRTUAL.test(each));
  }

  /** Whether the user has written scripts or styles into this page, which are modules and parts of it. */
  hasInlineCode(page: string): boolean {
    const imports = this.runtime.staticImports.get(page)?.edges ?? [];
    return imports.some((key) => key.startsWith(`${page}?`) && !this.isVirtual(key));
  }

  /** Where the bundle's source map puts the file, if the output folder is in the root. */
  sourceUrlOf(id: string): string {
    return new URL(`../..${id}`, new URL('assets/', this.root)).href;
  }

  /** A source's path starts at the output folder, and loses its "../" where its address reaches the origin. */
  idOfSource(sourceUrl: string): string | undefined {
    const path = decodeURIComponent(new URL(sourceUrl).pathname);
    if (this.keys.has(path)) return path;
    const fitting = [...this.keys.keys()].filter((id) => id.endsWith(path) || path.endsWith(id));
    const distance = (id: string): number => Math.abs(id.length - path.length);
    return fitting.sort((a, b) => distance(a) - distance(b))[0];
  }

  private name(key: string): string {
    const [, marked, named, served] = VIRTUAL.exec(key) ?? [];
    if (served) return `/${served}`;
    if (marked ?? named) return `/@id/${marked ?? named}`;
    const root = (this.rootSegments ??= this.findRoot());
    const segments = key.split('/');
    const differsAt = root.findIndex((segment, index) => segment !== segments[index]);
    const shared = differsAt === -1 ? root.length : differsAt;
    return idOfPath('../'.repeat(root.length - shared) + segments.slice(shared).join('/'));
  }

  /** The page's HTML has a key and an address, and the root is what the key has more. Any other route gets /index.html. */
  private findRoot(): string[] {
    const page = `/${[...this.runtime.entries].find((key) => this.isPage(key)) ?? ''}`;
    const path = decodeURI(location.pathname.slice(this.root.pathname.length - 1));
    const file = [path, `${path}.html`, `${path}index.html`, '/index.html'].find((each) =>
      page.endsWith(each),
    );
    return file?.endsWith('.html') ? page.slice(0, -file.length).split('/').slice(1) : [];
  }
}
