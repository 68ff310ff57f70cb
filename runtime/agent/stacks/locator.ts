import {
  FlattenMap,
  generatedPositionFor,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { lru } from 'tiny-lru';
import type { CodeLocation } from '../../model/records/code-location.ts';
import { natives } from '../page/natives.ts';
import { fetchSourceMap } from './fetch-source-map.ts';
import type { Frame } from './frames.ts';
import { parseFrames } from './parse-frames.ts';
import type { StackReading } from './stack-reading.ts';

const KEPT_MAPS = 50;

let ownScript: string | undefined;

/** A file as the user wrote it. */
export interface OriginalSource {
  text: string;
  locationOf(line: number, column: number): CodeLocation;
}

/** Takes stack traces through source maps, to the user's own lines. */
export class Locator {
  private readonly maps = lru<Promise<TraceMap | undefined>>(KEPT_MAPS);

  constructor(private readonly reading: () => StackReading) {}

  /** Innermost first, without the agent's frames and the runtime's. `time` is when its code was current. */
  async frames(stack: string, time = natives.now()): Promise<Frame[]> {
    const mapped = parseFrames(stack).map(async ({ file, line, col, function: functionName = '' }) => {
      if (!file || !line || !col || file === agentScript() || this.reading().isRuntimeScript?.(file))
        return [];
      const script = this.reading().scriptAt?.(file, time) ?? file;
      const map = await this.mapOf(script);
      const location = await this.locate(script, map, line, col);
      if (!location) return [];
      const added = map ? 0 : (this.reading().addedLines?.(script, time, line) ?? 0);
      if (added > 0)
        Object.assign(location, { line: line - added, compiled: { url: script, line, column: col } });
      return [{ functionName, location, source: (map && sourceContentFor(map, location.url)) ?? undefined }];
    });
    return (await Promise.all(mapped)).flat();
  }

  /** From the first of these scripts whose map holds the text of the file. */
  async sourceOf(scripts: string[], file: string): Promise<OriginalSource | undefined> {
    for (const script of scripts) {
      const source = await this.sourceIn(script, file);
      if (source) return source;
    }
    return undefined;
  }

  private async sourceIn(script: string, file: string): Promise<OriginalSource | undefined> {
    const map = await this.mapOf(script);
    const url = map?.resolvedSources.find((source) => this.fileOf(source) === file);
    const text = map && url !== undefined ? sourceContentFor(map, url) : null;
    if (!map || url === undefined || text === null) return undefined;
    const locationOf = (line: number, column: number): CodeLocation => {
      const place = generatedPositionFor(map, { source: url, line, column: 0, bias: LEAST_UPPER_BOUND });
      const compiled = { url: script, line: place.line ?? line, column: (place.column ?? 0) + 1 };
      return { url, file, line, column, ...(url === script.split('?')[0] && { compiled }) };
    };
    return { text, locationOf };
  }

  private async locate(
    script: string,
    map: TraceMap | undefined,
    line: number,
    column: number,
  ): Promise<CodeLocation | undefined> {
    const original = map && originalPositionFor(map, { line, column: column - 1 });
    if (!original || original.source === null) {
      const bundled = await this.reading().moduleAt?.(script, line);
      const file = bundled ?? (!map && URL.canParse(script) ? this.fileOf(script) : undefined);
      return file === undefined ? undefined : { url: script, file, line, column };
    }
    return {
      url: original.source,
      file: this.fileOf(original.source),
      line: original.line,
      column: original.column + 1,
      ...(original.source === script.split('?')[0] && { compiled: { url: script, line, column } }),
    };
  }

  private fileOf(url: string): string {
    try {
      return this.reading().moduleIdOf?.(url) ?? decodeURIComponent(new URL(url).pathname);
    } catch {
      return url;
    }
  }

  private mapOf(script: string): Promise<TraceMap | undefined> {
    const map = this.maps.get(script) ?? this.loadMap(script).catch(() => undefined);
    this.maps.set(script, map);
    return map;
  }

  private async loadMap(script: string): Promise<TraceMap | undefined> {
    const given = await this.reading().sourceMapOf?.(script);
    if (given !== undefined) return given === null ? undefined : new FlattenMap(given as string, script);
    const fetched = await fetchSourceMap(script, this.reading().isBuilt?.(script) ?? false);
    return fetched && new FlattenMap(fetched.text, fetched.url);
  }
}

/** Not as the agent starts: for a stack with its top level in it, V8 compiles the whole script a second time. */
function agentScript(): string | undefined {
  return (ownScript ??= parseFrames(new Error().stack ?? '')[0]?.file);
}
