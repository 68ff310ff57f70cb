import type { ModuleFacts } from '../../agent/adapter.ts';
import type { HandledBy } from '../../model/records/handled-by.ts';
import { bytesOf } from '../shared/measures.ts';
import { Addresses } from '../vite/addresses.ts';
import { filesDeclaring } from './bindings.ts';
import type { BuildOutput } from './build-output.ts';
import type { Bundle } from './bundle-text.ts';
import { type References, referencesIn, resolveFrom } from './source-text.ts';

const ONLY_RESOURCES = 'ng serve swaps only templates and styles';
const ONLY_INLINE = 'ng serve swaps only an edit of its inline template or styles, and reloads for any other';
const NO_SWAPS =
  'this ng serve swaps no templates and styles, as with --no-hmr, with outputHashing or without AOT';
const ONLY_IMPORTED =
  "ng serve swaps a component's styles only for a save of the stylesheet that the component names";
const RESTAMPS =
  'this release of ng serve gives its scripts new debug ids with the first such save after it has compiled them. The save after that is hot';
const IN_PACKAGE = 'it belongs to an npm package';
const ENDINGS = ['', '.ts', '.tsx', '.js', '.mjs', '/index.ts', '/index.js'];

export function handling(what: HandledBy['what']): HandledBy {
  return { framework: 'Angular', what };
}

/** A row for each file that the CLI's output is built from. A script that is not loaded has one too, since its save reloads. */
export function rowsOf(output: BuildOutput, root: URL, restamps: boolean): Map<string, ModuleFacts> {
  const rows = new Map<string, ModuleFacts>();
  const bundles = [...output.bundles.values()];
  const loaded = output.loadedUrls().flatMap((url) => output.bundles.get(url) ?? []);
  const running = new Map(loaded.flatMap((bundle) => scriptsIn(bundle).map((id) => [id, bundle])));
  const sizes = new Map(
    bundles.flatMap((bundle) => scriptsIn(bundle).map((id) => [id, bundle.files.get(id)])),
  );
  const swaps = bundles.some(({ swapsComponents }) => swapsComponents);
  const urlOf = (id: string): string | null => (output.sources.has(id) ? new URL(`.${id}`, root).href : null);

  const addResource = (
    id: string,
    what: HandledBy['what'],
    obstacle?: string,
    imports: string[] = [],
  ): string => {
    const text = output.sources.get(id);
    const notUpdatableBecause = swaps ? obstacle : NO_SWAPS;
    rows.set(id, {
      url: urlOf(id),
      size: text === undefined ? null : bytesOf(text),
      imports,
      ...(notUpdatableBecause ? { notUpdatableBecause } : { handledBy: handling(what) }),
    });
    return id;
  };
  const addStylesheet = (id: string): string => {
    const partials = (output.styleSources.get(id) ?? []).filter((each) => each !== id);
    const imports = partials.map((each) => addResource(each, 'styles', ONLY_IMPORTED));
    return addResource(id, 'styles', undefined, imports);
  };
  for (const url of output.linkedStylesheets())
    for (const id of output.styleSources.get(url) ?? [])
      addResource(id, 'styles', restamps ? RESTAMPS : undefined);

  const addresses = new Addresses(root);
  for (const url of loaded.flatMap(({ staticImports }) => staticImports)) {
    const name = addresses.nameOf(url);
    if (name?.kind === 'npm') rows.set(name.id, { url, notUpdatableBecause: IN_PACKAGE });
  }

  const resolve = (id: string, { specifier, names }: References['imports'][number]): string[] => {
    const path = specifier.startsWith('.') ? resolveFrom(id, specifier) : `/node_modules/${specifier}`;
    const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/\.js$/, '.ts')];
    const file = candidates.find((each) => running.has(each) || rows.has(each));
    if (file) return [file];
    const bindings = running.get(id)?.bindings;
    return bindings ? filesDeclaring(names, id, bindings, (url) => output.bundles.get(url)?.bindings) : [];
  };
  const madeFor = (url: string): string | undefined =>
    [...(output.bundles.get(url)?.files.keys() ?? [])].at(-1);
  const lazyImportsOf = (id: string): string[] =>
    (running.get(id)?.dynamicImports ?? [])
      .flatMap(({ url, importer }) => (importer === id && madeFor(url)) || [])
      .filter((file) => running.has(file));
  const entries = [...document.scripts].map(({ src }) => madeFor(src));
  for (const [id, size = null] of sizes) {
    const { imports, templates, stylesheets, hasInlineResources } = referencesIn(
      output.sources.get(id) ?? '',
    );
    const resourcesAt = (paths: string[]): string[] =>
      running.has(id) ? paths.map((path) => resolveFrom(id, path)) : [];
    const used = [
      ...imports.flatMap((each) => resolve(id, each)),
      ...lazyImportsOf(id),
      ...resourcesAt(templates).map((file) => addResource(file, 'template')),
      ...resourcesAt(stylesheets).map(addStylesheet),
    ];
    rows.set(id, {
      url: urlOf(id),
      size,
      runs: running.has(id) ? 1 : 0,
      entry: entries.includes(id),
      imports: [...new Set(used)],
      notUpdatableBecause: swaps && hasInlineResources ? ONLY_INLINE : ONLY_RESOURCES,
    });
  }
  return rows;
}

/** A minified bundle names its files in its map alone. */
function scriptsIn({ files, sources }: Bundle): string[] {
  return files.size > 0 ? [...files.keys()] : [...sources.keys()].filter((id) => /\.[cm]?[jt]sx?$/.test(id));
}
