import { escapePattern } from '../shared/escape-pattern.ts';

// What compiled code takes from a module, with "*" for all of it.

/** A factory keeps the exports of each import in a variable, and reads from that. */
export function namesTakenByFactory(code: string, key: string): string[] {
  const loads = new RegExp(
    String.raw`var ([\w$]+) = [^;]*loadExports\(${escapePattern(JSON.stringify(key))}\)`,
    'g',
  );
  return [...code.matchAll(loads)].flatMap(([, variable = '']) =>
    [...code.matchAll(wholeWord(variable, String.raw`(?! = )(?:\.([\w$]+))?`))].map(
      ([, name]) => name ?? '*',
    ),
  );
}

/** In the bundle an importer uses the variables behind the exports, which the exporter lists beside their names. */
export function namesTakenInBundle(code: string, exporterCode: string): string[] | undefined {
  const [, namespace, list = ''] = /^var ([\w$]+) = .*__exportAll\(\{([^]*?)\}\);$/m.exec(exporterCode) ?? [];
  if (namespace === undefined) return undefined;
  const exports = [...list.matchAll(/([\w$]+): \(\) => ([\w$]+)/g), ['', '*', namespace]];
  return exports.flatMap(([, name = '', variable = '']) => (wholeWord(variable).test(code) ? [name] : []));
}

function wholeWord(name: string, after = ''): RegExp {
  return new RegExp(String.raw`(?<![\w$]|[^.]\.)${escapePattern(name)}(?![\w$])${after}`, 'g');
}
