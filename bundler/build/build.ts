import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { contentHash } from '../../common/node/hash.ts';
import { builtFile } from '../../common/node/package-root.ts';
import { npmPackageOf } from '../../common/npm-package.ts';
import { linksOf } from '../../runtime/modules/loader/resolve.ts';
import {
  type BundlePart,
  LOADER_ATTRIBUTE,
  mapComment,
  PARTS_GLOBAL,
  PATHS,
  type CompileProblem,
} from '../../runtime/modules/wire.ts';
import { toProblem } from '../compile-error.ts';
import { escapeHtml } from '../escape-html.ts';
import { PAGE_FILE, PAGE_ID, requireApp } from '../files/app-folder.ts';
import { Resolver } from '../files/resolver.ts';
import { SourceReader } from '../files/source-reader.ts';
import { bundleScript, eagerModules, moduleScript, type Script } from '../graph/bundle.ts';
import { findMissingExports } from '../graph/missing-exports.ts';
import { ModuleGraph, type ModuleVersion } from '../graph/module-graph.ts';
import { Page } from '../graph/page.ts';
import { Output } from './output.ts';

export interface Build {
  output: Output;
  /** How many modules the first bundle has, and how many load on demand. */
  eager: number;
  dynamic: number;
  firstLoad: string[];
  /** What index.html names and the app lacks. It may be another server's, so it fails no build. */
  missingFiles: string[];
  warnings: CompileProblem[];
}

/** Compiles an app for production, in memory. The same input gives the same bytes. */
export async function buildApp(folder: string, base = './'): Promise<Build | { problems: CompileProblem[] }> {
  requireApp(folder);
  const resolver = new Resolver(folder, 'production');
  let page: Page;
  try {
    const source = await new SourceReader(() => undefined, false).source(join(resolver.root, PAGE_FILE));
    page = new Page(source, resolver);
  } catch (error) {
    return { problems: [toProblem(PAGE_ID, error)] };
  }
  const graph = new ModuleGraph(resolver, 'production');
  await graph.add(page.entries);
  const modules = new Map(graph.versions.map((version) => [version.descriptor.id, version]));
  const problems = [...graph.problems, ...(await findMissingExports(graph.versions))];
  if (problems.length > 0) return { problems };

  const output = new Output();
  const publicFolder = join(resolver.root, 'public');
  if (existsSync(publicFolder)) output.copyFolder(publicFolder);
  for (const [path, file] of page.publishedFiles) output.copy(path.slice(1), file);
  for (const { compiled } of modules.values()) {
    for (const asset of compiled.assets)
      output.add(
        decodeURIComponent(asset.path),
        'file' in asset ? readFileSync(asset.file) : await asset.generate(),
      );
  }

  const { scripts, eager, dynamic } = await addScripts(output, page.scriptIds, modules);
  const scriptTags = scripts.map((path, index) => {
    const mark = index === scripts.length - 1 ? ` ${LOADER_ATTRIBUTE}` : '';
    return `<script defer src="${escapeHtml(base + path)}"${mark}></script>`;
  });
  // A stylesheet's own addresses start from its folder, two below the base.
  const stylesheetPath = (id: string): string =>
    addNamedByHash(output, 'css', modules.get(id)?.compiled.stylesheet?.('../../') ?? '');
  output.add(
    PAGE_FILE,
    page.render({ base, scriptTags: scriptTags.join(''), stylesheetPath, markStylesheets: false }),
  );
  const warnings = [...page.warnings, ...graph.warnings];
  return {
    output,
    eager,
    dynamic,
    firstLoad: [PAGE_FILE, ...scripts],
    missingFiles: page.missingFiles,
    warnings,
  };
}

/** Returns the scripts of the first load, the loader last. */
async function addScripts(
  output: Output,
  entries: string[],
  modules: ReadonlyMap<string, ModuleVersion>,
): Promise<{ scripts: string[]; eager: number; dynamic: number }> {
  const eager = new Set(eagerModules(entries, modules).sort(byId));
  const reachable = new Set(entries);
  for (const id of reachable) {
    for (const [, linked] of linksOf((modules.get(id) as ModuleVersion).descriptor)) reachable.add(linked);
  }
  const dynamic = [...modules.values()]
    .filter((version) => !eager.has(version) && reachable.has(version.descriptor.id))
    .sort(byId);
  for (const version of dynamic)
    await addScript(output, `${PATHS.modules}/${version.descriptor.hash}.js`, moduleScript(version));

  const codeOf = (inPackages: boolean): Promise<string> => {
    const part = [...eager].filter(({ descriptor }) => (npmPackageOf(descriptor.id) !== null) === inPackages);
    return addPart(output, { descriptors: part.map(({ descriptor }) => descriptor) }, part);
  };
  const structure: BundlePart = {
    entries,
    descriptors: dynamic.map(({ descriptor }) => ({ ...descriptor, hash: '' })),
    sha256: addNamedByHash(output, 'js', readFileSync(builtFile('sha256.js'), 'utf8')),
  };
  const scripts = [
    await codeOf(true),
    await codeOf(false),
    await addPart(output, structure),
    await addPart(output, { hashes: dynamic.map(({ descriptor }) => descriptor.hash) }),
    addNamedByHash(output, 'js', readFileSync(builtFile('production-runtime.js'), 'utf8')),
  ];
  return { scripts, eager: eager.size, dynamic: dynamic.length };
}

async function addPart(output: Output, data: BundlePart, modules: ModuleVersion[] = []): Promise<string> {
  const script = bundleScript([`(self.${PARTS_GLOBAL} ??= []).push(`, ');'], data, modules);
  if (modules.length === 0) return addNamedByHash(output, 'js', script.code);
  const name = `${contentHash(script.code)}.js`;
  return addScript(output, `${PATHS.bundles}/${name}`, { ...script, code: script.code + mapComment(name) });
}

async function addScript(output: Output, path: string, script: Script): Promise<string> {
  output.add(path, script.code);
  output.add(`${path}.map`, JSON.stringify(await script.sourceMap()));
  return path;
}

function addNamedByHash(output: Output, extension: string, content: string): string {
  const path = `${PATHS.bundles}/${contentHash(content)}.${extension}`;
  output.add(path, content);
  return path;
}

function byId(a: ModuleVersion, b: ModuleVersion): number {
  return a.descriptor.id < b.descriptor.id ? -1 : 1;
}
