import { relative } from 'node:path';
import type { Compilation, NormalModule } from 'webpack';
import { idOfPath } from '../../../runtime/adapters/bundlers/path-id.ts';
import type { Build } from '../../../runtime/adapters/webpack/protocol.ts';

/** Knows the parts of a build that a page loads past its module runtime, and which an update therefore misses. */
export class SideFiles {
  /** By the id of their chunk. */
  private styles = new Map<unknown, string>();

  describe(compilation: Compilation, saved: string[]): Pick<Build, 'inWorkers' | 'renamedStyles'> {
    const before = this.styles;
    this.styles = new Map(
      [...compilation.chunks].flatMap(({ id, files }) =>
        [...files].filter((file) => /\.css(\?|$)/.test(file)).map((file) => [id, file] as const),
      ),
    );
    const renamedStyles = [...this.styles].flatMap(([id, to]) => {
      const from = before.get(id);
      return from !== undefined && from !== to ? [{ from, to }] : [];
    });
    return { renamedStyles, inWorkers: saved.length > 0 ? inWorkers(compilation, saved) : [] };
  }
}

function inWorkers(compilation: Compilation, saved: string[]): Build['inWorkers'] {
  const { chunks, chunkGraph, compiler } = compilation;
  const isScript = (file: string): boolean =>
    /\.m?js(\?|$)/.test(file) && !compilation.getAsset(file)?.info.hotModuleReplacement;
  const workers = [...chunks].filter((chunk) => chunk.hasRuntime() && !chunk.canBeInitial());
  return workers.flatMap((worker) => {
    const script = [...worker.files].find(isScript) ?? '';
    const modules = [...worker.getAllReferencedChunks()].flatMap((chunk) =>
      chunkGraph.getChunkModules(chunk),
    );
    const resources = new Set(modules.map((module) => (module as NormalModule).resource));
    return saved
      .filter((path) => resources.has(path))
      .map((path) => ({ file: idOfPath(relative(compiler.context, path)), script }));
  });
}
