import { mapNamedBy } from '../../agent/stacks/fetch-source-map.ts';
import { parseName } from './module-names.ts';

/** What `output.pathinfo` puts before each file's rules. */
const FILE_HEADER = /\/\*!\*+!\*\\\n +!\*\*\* css (.*?) \*\*\*!\n +\\\*+\/\n/;
const RELATIVE_SOURCE = /^webpack:\/\/.*?\/(\.\.?\/.*)/;

/** A stylesheet that the bundler has built. */
export interface Sheet {
  text: string;
  /** The text of each file in it, by id; empty if it does not tell them apart. */
  files: Map<string, string>;
}

/** `fileOf` gives the id for a source's address. */
export async function readSheet(
  text: string,
  url: string,
  fileOf: (address: string) => string,
): Promise<Sheet> {
  const files = new Map<string, string>();
  const add = (id: string, part: string): unknown => files.set(id, (files.get(id) ?? '') + part);
  // A map also has what a preprocessor has read, such as a Sass partial.
  const map = await mapNamedBy({ text, url }, { cache: 'no-store' }).catch(() => null);
  const { sources = [], sourcesContent }: { sources?: string[]; sourcesContent?: string[] } = map
    ? JSON.parse(map.text)
    : {};
  if (sourcesContent)
    for (const [index, source] of sources.entries()) {
      const name = RELATIVE_SOURCE.exec(source)?.[1];
      add(name ? parseName(name).file : fileOf(new URL(source, map?.url).href), sourcesContent[index] ?? '');
    }
  const [, ...parts] = files.size > 0 ? [] : text.split(FILE_HEADER);
  for (let index = 0; index < parts.length; index += 2)
    add(parseName(parts[index]?.replace(/ \(.*\)$/, '') ?? '').file, parts[index + 1] ?? '');
  return { text, files };
}

export function changedFiles(before: Sheet, after: Sheet): string[] {
  const edited = [...after.files].filter(([id, text]) => (before.files.get(id) ?? text) !== text);
  return edited.map(([id]) => id);
}

/**
 * For a stylesheet that does not tell its files apart: the one file that can have the rules that changed, if there is one.
 * `classes` has the names that each file exports, which only a CSS module has.
 */
export function onlyFileFor(before: Sheet, after: Sheet, classes: Map<string, string[]>): string | undefined {
  const [old, fresh] = [before, after].map(({ text }) => new Set(text.split(/^\}\n+/m))) as [
    Set<string>,
    Set<string>,
  ];
  const changed = [...old, ...fresh].filter((rule) => old.has(rule) !== fresh.has(rule)).join('');
  const owners = [...classes].filter(([, names]) => names.some((name) => changed.includes(`.${name}`)));
  const candidates = owners.length > 0 ? owners : [...classes].filter(([, names]) => names.length === 0);
  return candidates.length === 1 ? candidates[0]?.[0] : undefined;
}
