import { relative } from 'node:path';
import type { Chunk, Compilation, Compiler, Module } from 'webpack';
import { SetMap } from '../../../common/set-map.ts';
import { idOfPath } from '../../../runtime/adapters/bundlers/path-id.ts';
import { readableId } from '../../../runtime/adapters/webpack/module-names.ts';
import type { Build, BuildReport, ReportedChunk } from '../../../runtime/adapters/webpack/protocol.ts';
import { LIMITS } from '../../../runtime/model/limits.ts';
import { modifiedAt, saveTimeOf } from '../save-time.ts';
import { SideFiles } from './side-files.ts';
import { WatchCoverage } from './watch-coverage.ts';

/** Writes down, for each build, what a page cannot learn from its runtime. */
export class BuildReporter {
  private builds: BuildReport['builds'] = [];

  private readonly sideFiles = new SideFiles();
  private coverage?: WatchCoverage;
  private chunks = new Map<unknown, ReportedChunk>();

  constructor(private readonly compiler: Compiler) {}

  report(compilation: Compilation): BuildReport & { latest: Build } {
    const latest = this.describeBuild(compilation);
    if (this.builds.at(-1)?.hash !== latest.hash)
      this.builds = [...this.builds.slice(1 - LIMITS.updates), latest];
    this.coverage ??= new WatchCoverage(this.compiler);
    const imported = importedModules(compilation);
    const chunks = [...compilation.chunks].flatMap(
      (chunk) => describeChunk(compilation, chunk, imported, this.chunks.get(chunk.id)) ?? [],
    );
    this.chunks = new Map(chunks.map((chunk) => [chunk.id, chunk]));
    return { builds: this.builds, latest, ...this.coverage.describe(compilation), chunks };
  }

  private describeBuild(compilation: Compilation): Build {
    const { hash, startTime } = compilation;
    const { context, modifiedFiles = [] } = this.compiler;
    const compiledAt = Date.now();
    // The watcher also names the folders that hold them.
    const files = [...modifiedFiles].filter((path) => modifiedAt(path) !== undefined);
    return {
      hash: hash ?? '',
      changed: files.map((path) => idOfPath(relative(context, path))),
      savedAt: files[0] === undefined ? undefined : saveTimeOf(files[0], startTime ?? compiledAt),
      compiledAt,
      ...this.sideFiles.describe(compilation, files),
    };
  }
}

/** For each chunk's id, the modules in it that an `import()` names. */
function importedModules({ chunks, chunkGraph, moduleGraph }: Compilation): SetMap<unknown, string> {
  const groups = [...chunks]
    .filter((chunk) => !chunk.canBeInitial())
    .flatMap((chunk) => [...chunk.groupsIterable]);
  const importers = new Set(groups.flatMap(({ origins }) => origins.flatMap(({ module }) => module ?? [])));
  const targets = new Set<Module | null>(
    [...importers].flatMap(({ blocks }) =>
      blocks.flatMap(({ dependencies }) => dependencies.map((each) => moduleGraph.getModule(each))),
    ),
  );

  const imported = new SetMap<unknown, string>();
  for (const module of targets) {
    const name = module && chunkGraph.getModuleId(module);
    if (!module || name === null) continue;
    // A module that several chunks hold is listed once.
    const chunk = [...chunkGraph.getModuleChunks(module)].find((each) => !each.canBeInitial());
    if (chunk) imported.add(chunk.id, readableId(name));
  }
  return imported;
}

function describeChunk(
  compilation: Compilation,
  chunk: Chunk,
  imported: SetMap<unknown, string>,
  before: ReportedChunk | undefined,
): ReportedChunk | undefined {
  const file = [...chunk.files].find(
    (name) => /\.[cm]?js(\?|$)/.test(name) && !name.includes('.hot-update.'),
  );
  if (file === undefined || chunk.id === null) return undefined;
  const hash = chunk.contentHash.javascript ?? chunk.hash ?? '';
  const initial = chunk.canBeInitial();
  // Rspack copies a whole file to tell its size, so that is asked only for a lazy chunk that has changed.
  const knownSize = initial ? 0 : before?.hash === hash && !before.initial ? before.size : undefined;
  const size = knownSize ?? compilation.getAsset(file)?.source.size() ?? 0;
  return { id: chunk.id, file, hash, size, initial, imported: imported.membersOf(chunk.id) };
}
