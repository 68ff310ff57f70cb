import type { ModuleFacts } from '../../agent/adapter.ts';
import { idOfPath } from '../bundlers/path-id.ts';

/** A path, the modules that it was made from, its layer if it has one, and then how it was compiled and which part it is. */
const NAME = /^(.*?)(?: \{ (.*) \})?(?: \[[\w-]+\]((?: [(<].*)?)|(?<=\.\w+)( \([^[]*[)>]))?$/s;
const PROJECT = '[project]/';
/** What a loader or Turbopack itself adds to the name of a file that it makes a script or plain CSS of. */
const ADDED_EXTENSION =
  /\.\[json\]\.cjs$|(?<=\.(s[ac]ss|less))(\.module)?\.css$|(?<=\.mdx?)\.[jt]sx?$|(?<=\.(svg|png|jpe?g|gif|webp|avif|ico|bmp|ya?ml|txt|graphql))\.m?js$/;
/** Next's own output, the stubs of server actions, and what `next/font` writes. */
const GENERATED = /^\/\([\w-]+\)\/|\/\.next(-internal)?\/|\/data:[\da-f]+$|_[\da-f]{8}\.(js|module\.css)$/;
/** The details that the module with a file's own code may have. */
const OWN_CODE = /^(ecmascript|css( module)?|json|locals|text\/javascript|structured image.*)$/;

interface Parsed {
  /** The id of its file. */
  file: string;
  /** How it differs from the module with that file's own code. */
  role: string;
}

/** Gives each of Turbopack's modules an id of its own, for as long as the page lives. */
export class ModuleIds {
  private readonly ids = new Map<string, string>();
  private readonly names = new Map<string, string>();
  /** From Turbopack's root, which is the folder of the outermost lock file, to where Next is installed. */
  private readonly appFolder: string[];

  constructor(private readonly factories: ReadonlyMap<string, unknown>) {
    const ofNext = [...factories.keys()].find((name) => name.includes('/node_modules/next/')) ?? PROJECT;
    this.appFolder = ofNext.slice(0, ofNext.indexOf('/node_modules/')).split('/').slice(1);
  }

  of(name: string): string {
    const known = this.ids.get(name);
    if (known !== undefined) return known;
    const { file, role } = this.parse(name);
    const readable = role ? `${file} (${role})` : file;
    let id = readable;
    for (let copy = 2; this.names.has(id); copy++) id = `${readable} (${copy})`;
    this.ids.set(name, id);
    this.names.set(id, name);
    return id;
  }

  /** Turbopack's name for a module whose code the page has. */
  nameOf(id: string): string | undefined {
    return this.names.get(id) ?? [...this.factories.keys()].find((name) => this.of(name) === id);
  }

  /** The id of the file that a module or a stylesheet is built from. */
  fileOf(name: string): string {
    return this.parse(name).file;
  }

  /** The path from Turbopack's root, for a module that is built from a file. */
  pathOf(name: string): string | undefined {
    const path = NAME.exec(name)?.[1];
    return path?.startsWith(PROJECT) ? path.slice(PROJECT.length).replace(ADDED_EXTENSION, '') : undefined;
  }

  ofPath(path: string): string {
    const segments = path.replace(ADDED_EXTENSION, '').split('/');
    const differs = this.appFolder.findIndex((folder, depth) => segments[depth] !== folder);
    const shared = differs === -1 ? this.appFolder.length : differs;
    return idOfPath('../'.repeat(this.appFolder.length - shared) + segments.slice(shared).join('/'));
  }

  /** How a module stands to the files that the user saves. */
  fileFactsOf(name: string): ModuleFacts {
    const { file, role } = this.parse(name);
    const whole = file.replace(/\?.*/s, '');
    return {
      ...(this.of(name) !== whole && !GENERATED.test(file) && { partOf: whole, isWrapper: role !== '' }),
      ...originOf(file, role !== ''),
    };
  }

  private parse(name: string): Parsed {
    const [, written = name, madeFrom = '', afterLayer, withoutLayer] = NAME.exec(name) ?? [];
    const details = afterLayer ?? withoutLayer ?? '';
    const path = this.pathOf(name);
    if (path === undefined) {
      const source = /"(\[project\].*?)"/.exec(madeFrom)?.[1];
      const file = `/${written.replace(/^\[([\w-]+)\]/, '($1)')}`;
      return { file, role: source ? `for ${this.fileOf(source).replace(/.*\//, '')}` : this.roleIn(details) };
    }
    // A file with re-exports is split: its own code is in `<locals>`, and its plain name only passes that on.
    const isFacade = this.factories.has(`${name} <locals>`);
    return {
      file: this.ofPath(path),
      role: isFacade ? 're-exports' : this.roleIn(details),
    };
  }

  private roleIn(details: string): string {
    const words = details.split(/\s*[(),<>]\s*/).filter((word) => word && !OWN_CODE.test(word));
    return words.join(', ').replace(/^static in \w+/, 'address');
  }
}

/** What no file of the user's stands behind is not counted as the app's. */
export function originOf(file: string, isWrapper = false): ModuleFacts {
  const isGenerated = (isWrapper || GENERATED.test(file)) && !file.includes('/node_modules/');
  return isGenerated ? { origin: 'package', packageName: 'generated modules' } : {};
}
