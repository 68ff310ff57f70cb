import type { EncodedSourceMap, SectionedSourceMap } from '@jridgewell/trace-mapping';
import { eagerIds } from '../../runtime/modules/loader/resolve.ts';
import { moduleScriptParts, sourcePathOf } from '../../runtime/modules/wire.ts';
import type { ModuleVersion } from './module-graph.ts';

/** Code for the browser, with a map that is made only if somebody asks. */
export interface Script {
  code: string;
  sourceMap(): Promise<SectionedSourceMap>;
}

/** The modules that the first bundle has the code of: the entries, and all that they import statically. */
export function eagerModules(
  entries: string[],
  modules: ReadonlyMap<string, ModuleVersion>,
): ModuleVersion[] {
  return [...eagerIds(entries, (id) => modules.get(id)?.descriptor)].flatMap((id) => modules.get(id) ?? []);
}

/** A script that passes `data`, with the factories of `modules` added to it, to the code around it. */
export function bundleScript(
  [before, after]: [string, string],
  data: object,
  modules: ModuleVersion[],
): Script {
  return concatenate(() => [
    // Browsers parse JSON several times faster than the same data as a literal.
    `${before}{ ...JSON.parse(${JSON.stringify(JSON.stringify(data))}), factories: {`,
    ...[...new Map(modules.map((version) => [version.descriptor.hash, version]))].flatMap(
      ([hash, version], index) => [`${index > 0 ? ',' : ''}"${hash}":`, version],
    ),
    `} }${after}`,
  ]);
}

export function moduleScript(version: ModuleVersion): Script {
  const [head, tail] = moduleScriptParts(version.descriptor.hash);
  return concatenate(() => [head, version, tail]);
}

/** The parts are made when they are asked for, so that a page has its HTML, and then each script, without waiting for the rest. */
function concatenate(partsOf: () => (string | ModuleVersion)[]): Script {
  const textOf = (part: string | ModuleVersion): string =>
    typeof part === 'string' ? part : part.compiled.code;
  return {
    get code() {
      return partsOf().map(textOf).join('\n');
    },
    async sourceMap() {
      const sections: Promise<SectionedSourceMap['sections'][number]>[] = [];
      let line = 0;
      for (const part of partsOf()) {
        const offset = { line, column: 0 };
        // A stylesheet carries its own map.
        if (typeof part !== 'string' && !part.compiled.stylesheet)
          sections.push(mapOf(part).then((map) => ({ offset, map })));
        line += textOf(part).split(/[\n\u2028\u2029]/).length;
      }
      return { version: 3, sections: await Promise.all(sections) };
    },
  };
}

async function mapOf({ compiled, descriptor }: ModuleVersion): Promise<EncodedSourceMap> {
  // Generated code, such as a JSON file's, is shown as it is: then a link to any module opens something.
  const map = (await compiled.sourceMap?.()) ?? {
    version: 3,
    names: [],
    sources: [],
    sourcesContent: [compiled.code],
    mappings: `AAAA${';AACA'.repeat(compiled.code.split('\n').length - 1)}`,
  };
  return { ...map, sources: [sourcePathOf(descriptor.id)] };
}
