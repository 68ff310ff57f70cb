import type { ModuleFacts } from '../../agent/adapter.ts';
import { isGeneratedFile } from '../bundlers/generated-files.ts';
import { escapePattern } from '../shared/escape-pattern.ts';
import { type ModuleName, parseName } from './module-names.ts';
import type { RawId, WebpackRequire } from './webpack-runtime.ts';

const SCRIPT = /\.([cm]?[jt]sx?|json)$/;

interface Known extends ModuleName {
  id: string;
  isWrapper: boolean;
}

/** Gives each of a runtime's modules an id of its own, for as long as the page lives. */
export class ModuleIds {
  private readonly known = new Map<string, Known>();
  private readonly names = new Map<string, string>();
  private readonly files = new Set<string>();

  constructor(private readonly require: Pick<WebpackRequire, 'm'>) {}

  of(raw: RawId): string {
    return this.lookUp(String(raw)).id;
  }

  /** The id of the file that the user saves to change it. */
  fileOf(raw: RawId): string {
    return this.lookUp(String(raw)).file;
  }

  /** How a module stands to the files that the user saves. */
  describe(name: string): Pick<ModuleFacts, 'origin' | 'packageName' | 'partOf' | 'isWrapper'> {
    const { id, file, generatedAs, isWrapper } = this.lookUp(name);
    if (generatedAs !== undefined) return { origin: 'package', packageName: generatedAs };
    if (isGeneratedFile(file)) return { origin: 'package', packageName: 'generated modules' };
    return { ...(id !== file && { partOf: file }), ...(isWrapper && { isWrapper }) };
  }

  /** Webpack's name for a module whose code the page has. */
  nameOf(id: string): string | undefined {
    if (!this.names.has(id)) this.lookUpAll();
    return this.names.get(id);
  }

  /** The files of which the page has code. */
  allFiles(): ReadonlySet<string> {
    this.lookUpAll();
    return this.files;
  }

  hasFile(id: string): boolean {
    return this.files.has(id) || this.allFiles().has(id);
  }

  private lookUpAll(): void {
    for (const name in this.require.m) this.lookUp(name);
  }

  private lookUp(name: string): Known {
    let known = this.known.get(name);
    if (known) return known;
    const parsed = parseName(name);
    // What it is to its file shows only in its code.
    if (!(name in this.require.m)) return { ...parsed, isWrapper: false, id: parsed.file + parsed.query };
    const wraps = this.wrapsAnother(name, parsed);
    // A Vue component's own module only joins its blocks.
    const joinsParts =
      name.endsWith('.vue') && String(this.require.m[name]).includes(`${parsed.resource}?vue&`);
    known = { ...parsed, isWrapper: wraps || joinsParts, id: this.freeId(parsed, wraps) };
    this.known.set(name, known);
    this.names.set(known.id, name);
    if (parsed.generatedAs === undefined) this.files.add(parsed.file);
    return known;
  }

  /** Of several modules of one file, the plain id is for the one that is imported plainly, or that such a one wraps. */
  private freeId({ file, query, variant, resource, hasLoaders }: ModuleName, isWrapper: boolean): string {
    const plain = file + query;
    const yields = hasLoaders && resource in this.require.m && !this.lookUp(resource).isWrapper;
    if (!isWrapper && !yields && !this.names.has(plain)) return plain;
    const label = isWrapper && !hasLoaders ? 'wrapper' : variant;
    let id = label === undefined ? plain : `${plain} (${label})`;
    for (let copy = 2; this.names.has(id); copy++) id = `${plain} (${label ? `${label} ` : ''}${copy})`;
    return id;
  }

  /** As style-loader's module does: it imports its own file through other loaders. */
  private wrapsAnother(name: string, { resource, query, generatedAs }: ModuleName): boolean {
    if (generatedAs !== undefined || SCRIPT.test(resource)) return false;
    const inner = new RegExp(String.raw`"([^"]*!${escapePattern(resource)})\\?"`, 'g');
    // After `!=!` a file stands for another, as a Svelte component does for its styles.
    const isInner = (other: string): boolean => other !== name && (query !== '' || !other.includes('!=!'));
    return [...String(this.require.m[name]).matchAll(inner)].some(([, other = '']) => isInner(other));
  }
}
