import type { DynamicImports } from '../../agent/adapter.ts';
import type { AdapterHost } from '../../agent/host.ts';
import { HttpImports, type Importable } from '../bundlers/http-imports.ts';
import { PREFETCHER } from '../shared/wording.ts';
import { fetchBuildReport } from './build-report.ts';
import type { BuildReport, ReportedChunk, WebpackHandle } from './protocol.ts';
import type { Sources } from './sources.ts';
import type { RawId } from './webpack-runtime.ts';

/** Reports the chunks that `import()` can load, each under the id of the module that it is imported for. */
export class Chunks implements DynamicImports {
  private readonly imports: HttpImports;
  private latest?: BuildReport;
  /** The build that the page ran when the report was fetched. */
  private reading?: { hash: string; done: Promise<void> };

  constructor(
    private readonly handle: WebpackHandle,
    host: AdapterHost,
    private readonly sources: Sources,
    private readonly onReport: (report: BuildReport) => void,
  ) {
    this.imports = new HttpImports(host);
  }

  watch(chunk: RawId, askedBy: string, loading: Promise<unknown>): Promise<unknown> {
    const file = this.handle.require.u?.(chunk);
    // Such as a chunk of styles alone, or one that is part of the first bundle.
    if (file === undefined || file.includes('undefined')) return loading;
    const url = this.urlOf(file);
    loading.then(
      () => this.sources.keepMapOf(url),
      () => {},
    );
    return loading.then(...this.imports.asked(url, askedBy));
  }

  async prefetch(ids: string[]): Promise<void> {
    const wanted = this.lazy().filter((chunk) => idsOf(chunk).some((id) => ids.includes(id)));
    const { require } = this.handle;
    await Promise.all(
      wanted.map(({ id }) => this.watch(id, PREFETCHER, require.e?.(id) ?? Promise.resolve())),
    );
  }

  knows(id: string): boolean {
    return this.lazy().some(({ imported }) => imported.includes(id));
  }

  async report(): Promise<void> {
    await this.read();
    const importables = this.lazy().flatMap((chunk) =>
      idsOf(chunk).map((id): Importable => ({
        id,
        hash: chunk.hash,
        size: chunk.size,
        url: this.urlOf(chunk.file),
      })),
    );
    this.imports.report(importables);
  }

  /** Fetches the report, once for each build that the page runs. */
  read(): Promise<void> {
    const hash = this.handle.require.h();
    if (this.reading?.hash !== hash) this.reading = { hash, done: this.fetch() };
    return this.reading.done;
  }

  private async fetch(): Promise<void> {
    this.latest = (await fetchBuildReport(this.handle)) ?? this.latest;
    if (this.latest) this.onReport(this.latest);
    // A server in front, such as Meteor's, may serve the first bundles from another path than the public one.
    const files = this.reported
      .filter(({ initial }) => initial)
      .map(({ file }) => `/${file.replace(/\?.*/, '')}`);
    const bundles = [...document.scripts].filter(
      ({ src }) => src && files.some((file) => new URL(src).pathname.endsWith(file)),
    );
    await Promise.all(bundles.map(({ src }) => this.sources.keepMapOf(src)));
  }

  private get reported(): ReportedChunk[] {
    return this.latest?.chunks ?? [];
  }

  private lazy(): ReportedChunk[] {
    return this.reported.filter(({ initial }) => !initial);
  }

  private urlOf(file: string): string {
    return new URL(this.handle.require.p + file, document.baseURI).href;
  }
}

/** A chunk that only holds what others share goes by its file. */
function idsOf({ imported, file }: ReportedChunk): string[] {
  return imported.length > 0 ? imported : [`/${file}`];
}
