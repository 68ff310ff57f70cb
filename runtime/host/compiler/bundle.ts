import type { EncodedSourceMap, SectionedSourceMap } from '@jridgewell/trace-mapping';
import { eagerIds } from '../../modules/loader/resolve.ts';
import { type Bundle, DEFINE_GLOBAL, sourcePathOf, START_GLOBAL } from '../../modules/wire.ts';
import type { ModuleVersion } from './module-graph.ts';

/** Code for the browser, with a map that is made only if somebody asks. */
export interface Script {
  code: string;
  sourceMap(): SectionedSourceMap;
}

/** The first bundle: the code of the entries and their static imports, and only descriptors of the rest. */
export function bundleScript(
  { base, entries }: Pick<Bundle, 'base' | 'entries'>,
  modules: ReadonlyMap<string, ModuleVersion>,
  extraArgument: unknown,
): Script {
  const eager = [...eagerIds(entries, (id) => modules.get(id)?.descriptor)].flatMap(
    (id) => modules.get(id) ?? [],
  );
  const byHash = new Map(eager.map((version) => [version.descriptor.hash, version]));
  const table = JSON.stringify({
    base,
    entries,
    descriptors: [...modules.values()].map(({ descriptor }) => descriptor),
  });
  return concatenate([
    // Browsers parse JSON several times faster than the same data as a literal.
    `${START_GLOBAL}({ ...JSON.parse(${JSON.stringify(table)}), factories: {`,
    ...[...byHash].flatMap(([hash, version], index) => [`${index > 0 ? ',' : ''}"${hash}":`, version]),
    `} }, ${JSON.stringify(extraArgument)});`,
  ]);
}

/** One module as a script of its own. Its code starts on the second line, as it does when the runtime evals it. */
export function moduleScript(version: ModuleVersion): Script {
  return concatenate([`${DEFINE_GLOBAL}("${version.descriptor.hash}",`, version, ');']);
}

function concatenate(parts: (string | ModuleVersion)[]): Script {
  const textOf = (part: string | ModuleVersion): string =>
    typeof part === 'string' ? part : part.compiled.code;
  return {
    get code() {
      return parts.map(textOf).join('\n');
    },
    sourceMap() {
      const sections: SectionedSourceMap['sections'] = [];
      let line = 0;
      for (const part of parts) {
        // A stylesheet carries its own map.
        if (typeof part !== 'string' && !part.compiled.stylesheet)
          sections.push({ offset: { line, column: 0 }, map: mapOf(part) });
        line += textOf(part).split(/[\n\u2028\u2029]/).length;
      }
      return { version: 3, sections };
    },
  };
}

function mapOf({ compiled, descriptor }: ModuleVersion): EncodedSourceMap {
  // Generated code, such as a JSON file's, is shown as it is: then a link to any module opens something.
  const map = compiled.sourceMap?.() ?? {
    version: 3,
    names: [],
    sources: [],
    sourcesContent: [compiled.code],
    mappings: `AAAA${';AACA'.repeat(compiled.code.split('\n').length - 1)}`,
  };
  return { ...map, sources: [sourcePathOf(descriptor.id)] };
}
