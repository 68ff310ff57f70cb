import type { RuntimeState } from '../model/state.ts';

/** A place in a file, whose path is on the server's disk or from the folder that the server was started in. */
export interface EditorPlace {
  path: string;
  line: number;
  column: number;
}

/** How a dev server is asked to open a file in the user's editor. */
export interface EditorEndpoint {
  method: 'GET' | 'POST';
  /** Below the server's base. */
  path: string;
  query(place: EditorPlace): Record<string, string>;
  /** Set where the server answers 403 to a page of another origin. */
  isSameOriginOnly?: boolean;
}

const inOne = ({ path, line, column }: EditorPlace): string => `${path}:${line}:${column}`;

const VITE: EditorEndpoint = {
  method: 'GET',
  path: '__open-in-editor',
  query: (place) => ({ file: inOne(place) }),
};

const NEXT: EditorEndpoint = {
  method: 'GET',
  path: '__nextjs_launch-editor',
  // Next 16 renamed the last two.
  query: ({ path, line, column }) => ({
    file: path,
    line1: String(line),
    column1: String(column),
    lineNumber: String(line),
    column: String(column),
  }),
};

const BY_KIND = new Map<string, EditorEndpoint>([
  ['vite', VITE],
  ['turbopack', NEXT],
  [
    'hotscope',
    {
      method: 'POST',
      path: '@hotscope/open-in-editor',
      query: ({ path, line, column }) => ({ id: `/${path}`, line: String(line), column: String(column) }),
    },
  ],
]);

/** webpack and Rspack run under many servers, each known by the client that it puts into the page. */
const BY_CLIENT = new Map<string | null, EditorEndpoint>([
  ['next', NEXT],
  ['@rsbuild/core', VITE],
  ...['webpack-dev-server', '@rspack/dev-server'].map((name): [string, EditorEndpoint] => [
    name,
    {
      method: 'GET',
      path: `${name.replace('@rspack/', 'rspack-')}/open-editor`,
      query: (place) => ({ fileName: inOne(place) }),
      isSameOriginOnly: true,
    },
  ]),
]);

const known = new WeakMap<RuntimeState, { graphRevision: number; endpoint: EditorEndpoint | undefined }>();

/** Undefined if the runtime's dev server has none. */
export function editorEndpointOf(runtime: RuntimeState): EditorEndpoint | undefined {
  const { info, modules, graphRevision } = runtime;
  if (info.mode !== 'development') return undefined;
  if (BY_KIND.has(info.kind)) return BY_KIND.get(info.kind);
  if (known.get(runtime)?.graphRevision !== graphRevision) {
    const packages = new Set([...modules.values()].map(({ packageName }) => packageName));
    known.set(runtime, { graphRevision, endpoint: [...BY_CLIENT].find(([name]) => packages.has(name))?.[1] });
  }
  return known.get(runtime)?.endpoint;
}
