const COMMENT_OR_STRING =
  /(\/\/.*|\/\*[^]*?\*\/)|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\[^])*`/g;
const IMPORT = /\b(?:(?:import|export)\s(?!type\s)([\w$\s,*{}]*?)from|import\s*\(?)\s*['"]([^'"\n]+)['"]/g;
const RESOURCE_FIELD = /\b(templateUrl|styleUrls?)\s*:\s*(\[[^\]]*\]|['"`].*?['"`])/g;
const INLINE_FIELD = /\b(template|styles)\s*:\s*['"`[]/;

/** What the TypeScript of one of the user's files refers to, as it is written there. */
export interface References {
  imports: { specifier: string; names: string[] }[];
  templates: string[];
  stylesheets: string[];
  /** Whether it has a component whose template or styles are in the file itself. */
  hasInlineResources: boolean;
}

export function referencesIn(source: string): References {
  const code = source.replace(COMMENT_OR_STRING, (text, comment) => (comment ? '' : text));
  const components = /@Component\s*\(/.test(code) ? code : '';
  const pathsOf = (field: RegExp): string[] =>
    [...components.matchAll(RESOURCE_FIELD)]
      .filter(([, name = '']) => field.test(name))
      .flatMap(([, , value = '']) => [...value.matchAll(/['"`](.+?)['"`]/g)].map(([, path = '']) => path));
  return {
    imports: [...code.matchAll(IMPORT)].map(([, clause = '', specifier = '']) => ({
      specifier,
      names: namesIn(clause, code),
    })),
    templates: pathsOf(/^template/),
    stylesheets: pathsOf(/^style/),
    hasInlineResources: INLINE_FIELD.test(components),
  };
}

/** The exports that an import asks for. Those of a namespace are the members that the code reads. */
function namesIn(clause: string, code: string): string[] {
  const namespace = /\*\s*as\s+(\w+)/.exec(clause)?.[1];
  const matches = namespace
    ? code.matchAll(new RegExp(`\\b${namespace}\\.([\\w$]+)`, 'g'))
    : clause.matchAll(/[{,]\s*([\w$]+)/g);
  return [...[...matches].map(([, name = '']) => name), ...(/^\s*[\w$]/.test(clause) ? ['default'] : [])];
}

/** The id at a relative path from a file. */
export function resolveFrom(id: string, path: string): string {
  const segments = id.split('/').slice(0, -1);
  for (const segment of path.split('/')) {
    if (segment === '..' && segments.length > 1 && segments.at(-1) !== '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  return segments.join('/');
}
