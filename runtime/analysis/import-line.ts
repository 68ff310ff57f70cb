/** Lines and columns count from 1. */
export interface ImportLine {
  line: number;
  column: number;
  text: string;
}

/** From the start of an import to the end of its specifier. */
const IMPORT =
  /(?<![\w$.])(?:(?:import|export)\b(?:(?!\b(?:import|export)\b)[^;'"`()=]){0,4000}?\bfrom\s*|import\s*|(?:import|require)\s*\(\s*(?:\/\*.*?\*\/\s*)*)(['"`])([^'"`\r\n]+)\1\)?/g;
/** An import of types alone is not in the graph. */
const NO_IMPORT = /^[ \t]*(?:\/\*[^]*?\*\/|\/\/.*|(?:import|export)\s+type\s[^'"]*?\bfrom\s*['"].*?['"])/gm;
const LINE_END = /\r\n|[\r\n]/;
const LONGEST_TEXT = 200;

/**
 * Where the source of `importer` imports `imported`. Aliases are the bundler's secret, so an aliased path counts if the
 * id ends as it does. Undefined unless one specifier fits best.
 */
export function findImportLine(source: string, importer: string, imported: string): ImportLine | undefined {
  const code = source.replace(NO_IMPORT, (text) => ' '.repeat(text.length));
  const fitting = [...code.matchAll(IMPORT)]
    .map(({ 0: text, 2: specifier = '', index }) => ({
      text,
      specifier,
      index,
      fit: fitOf(specifier, importer, imported),
    }))
    .filter(({ fit }) => fit > 0)
    .sort((a, b) => b.fit - a.fit);
  const [best] = fitting;
  if (!best || fitting.some(({ fit, specifier }) => fit === best.fit && specifier !== best.specifier))
    return undefined;

  const before = source.slice(0, best.index).split(LINE_END);
  const text = best.text.replace(/\s+/g, ' ');
  return {
    line: before.length,
    column: (before.at(-1)?.length ?? 0) + 1,
    text:
      text.length > LONGEST_TEXT
        ? `${text.slice(0, LONGEST_TEXT / 2)}…${text.slice(-LONGEST_TEXT / 2)}`
        : text,
  };
}

/** Zero if it cannot mean that file. */
function fitOf(specifier: string, importer: string, imported: string): number {
  const path = specifier.replace(/\?.*/, '');
  const names = spellingsOf(imported);
  if (/^\.\.?(\/|$)/.test(path)) {
    const resolved = resolve(importer, path);
    return names.includes(resolved) ? Number.MAX_SAFE_INTEGER : 0;
  }
  // The first step of "@/utils" or "$lib/utils" is the alias, which need not be a folder's name.
  const steps = path.replace(/^[@~$#/]+/, '').replace(/\/$/, '');
  const endings = [steps, ...(/^[@~$#][^/]+\//.test(path) ? [steps.replace(/^[^/]+\//, '')] : [])];
  const ending = endings.find((each) => each !== '' && names.some((name) => name.endsWith(`/${each}`)));
  // A bare name is more likely a package's.
  return ending === undefined ? 0 : 2 * ending.length + Number(steps !== path);
}

/** With and without its extension and its "/index". TypeScript's files are also imported as ".js". */
function spellingsOf(id: string): string[] {
  const file = id.replace(/\?.*/s, '');
  const stem = file.replace(/\.[^./]+$/, '');
  return [file, file.replace(/\.([cm]?)ts(x?)$/, '.$1js$2'), stem, stem.replace(/\/index$/, '')];
}

function resolve(importer: string, path: string): string {
  const steps = importer.replace(/\?.*/s, '').split('/').slice(0, -1);
  for (const step of path.split('/')) {
    if (step === '..' && steps.length > 1 && steps.at(-1) !== '..') steps.pop();
    else if (step !== '.' && step !== '') steps.push(step);
  }
  return steps.join('/');
}
