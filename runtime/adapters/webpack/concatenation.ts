import { parseName } from './module-names.ts';
import type { RawId, WebpackRequire } from './webpack-runtime.ts';

// `optimization.concatenateModules` makes one module of several files, under the name of the last. A comment starts each.

/** An `eval` devtool has the line ends escaped. */
const SECTION_START = /(?:\n|\\n)(?=;\/\/ \.|;?\/\/ (?:[A-Z]+ )*MODULE: )|(?=\/\/# source)/;
const FILE_HEADER = /^;?\/\/ (?:(?:CONCATENATED )?MODULE: )?(\..*?)(?:\n|\\n|$)/;

interface Section {
  header: string;
  file: string;
  code: string;
}

export class Concatenation {
  private readonly sections = new WeakMap<object, Section[]>();

  constructor(private readonly require: Pick<WebpackRequire, 'm'>) {}

  get isUsed(): boolean {
    return Object.keys(this.require.m).some((name) => this.joinsFiles(name));
  }

  joinsFiles(name: RawId): boolean {
    return this.sectionsOf(name).length > 0;
  }

  /** The files of a module whose code is another in the text of an update. */
  changedFiles(name: RawId, update: string): string[] {
    const fresh = new Map(sectionsIn(update).map(({ header, code }) => [header, code]));
    const changed = this.sectionsOf(name).filter(({ header, code }, index, { length }) => {
      const after = fresh.get(header) ?? code;
      // In an update, the last section runs on into the next module.
      return index === length - 1 && code.endsWith('}') ? !after.startsWith(code) : after !== code;
    });
    return [...new Set(changed.map(({ file }) => file))];
  }

  private sectionsOf(name: RawId): Section[] {
    const factory = this.require.m[name];
    if (typeof factory !== 'function' || String(name).includes('node_modules/')) return [];
    let sections = this.sections.get(factory);
    if (!sections) {
      const code = String(factory);
      sections = code.includes(';// ') ? sectionsIn(code) : [];
      // A library that was bundled earlier has such comments too, of other files.
      if (sections.length < 2 || sections.at(-1)?.file !== parseName(name).file) sections = [];
      this.sections.set(factory, sections);
    }
    return sections;
  }
}

function sectionsIn(text: string): Section[] {
  return text.split(SECTION_START).flatMap((code) => {
    const [header = '', name] = FILE_HEADER.exec(code) ?? [];
    return name === undefined ? [] : [{ header, file: parseName(name).file, code }];
  });
}
