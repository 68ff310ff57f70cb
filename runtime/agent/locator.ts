import { FlattenMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping';
import { parseStack } from 'error-stack-parser-es/lite';
import type { CodeLocation } from '../model/code-location.ts';
import type { StackReading } from './adapter.ts';
import { natives } from './natives.ts';

export interface Frame {
  functionName: string;
  location: CodeLocation;
}

const KEPT_MAPS = 50;
const FETCH_PATIENCE_MS = 30_000;
const STACK_DEPTH = 40;

const AGENT_SCRIPT = parseStack(new Error().stack ?? '')[0]?.file;

/** The stack below a call of `from`. As text, because an Error would keep every function and receiver on it alive. */
export function captureStack(from: (...args: never[]) => unknown = captureStack): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = STACK_DEPTH;
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, from);
  Error.stackTraceLimit = limit;
  return typeof holder.stack === 'string' ? holder.stack : '';
}

/** Takes stack traces through source maps, to the user's own lines. */
export class Locator {
  private readonly maps = new Map<string, Promise<TraceMap | undefined>>();

  constructor(private readonly reading: () => StackReading) {}

  /** Innermost first, without the agent's frames and the runtime's. `time` is when its code was current. */
  async frames(stack: string, time = natives.now()): Promise<Frame[]> {
    const mapped = parseStack(stack).map(async ({ file, line, col, function: functionName = '' }) => {
      if (!file || !line || !col || file === AGENT_SCRIPT || this.reading().isRuntimeScript?.(file))
        return [];
      const location = await this.locate(this.reading().scriptAt?.(file, time) ?? file, line, col);
      return location ? [{ functionName, location }] : [];
    });
    return (await Promise.all(mapped)).flat();
  }

  private async locate(script: string, line: number, column: number): Promise<CodeLocation | undefined> {
    const map = await this.mapOf(script);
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
    // Setting it again keeps the Map in order of last use.
    this.maps.delete(script);
    this.maps.set(script, map);
    if (this.maps.size > KEPT_MAPS) this.maps.delete(this.maps.keys().next().value as string);
    return map;
  }

  private async loadMap(script: string): Promise<TraceMap | undefined> {
    const given = await this.reading().sourceMapOf?.(script);
    if (given !== undefined) return given === null ? undefined : new FlattenMap(given as string, script);
    // Only what the page has loaded from a server is asked for again, and with no more rights than the page has.
    if (!/^https?:/.test(script)) return undefined;
    // A server in front of the dev server may redirect to it, and the map lies beside where that ends.
    const { text, url } = await download(script);
    const address = [...text.matchAll(/^\/\/[#@] sourceMappingURL=(\S+)/gm)].at(-1)?.[1];
    if (address === undefined) return undefined;
    const { href, protocol } = new URL(address, url);
    return new FlattenMap((await download(href)).text, protocol === 'data:' ? script : href);
  }
}

export async function download(url: string): Promise<{ text: string; headers: Headers; url: string }> {
  // The cached copy is the one that ran; the server may have a newer one by now.
  const response = await natives.fetch(url, {
    cache: 'force-cache',
    signal: AbortSignal.timeout(FETCH_PATIENCE_MS),
  });
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  // Some servers start a map with a line that keeps it from being run as a script.
  return {
    text: (await response.text()).replace(/^\)\]\}'.*\n/, ''),
    headers: response.headers,
    url: response.url || url,
  };
}

/** The line that a developer wants to see: in `module` if the stack passes through it, else in the app's own code. */
export function bestLocation(frames: Frame[], module?: string): CodeLocation | null {
  const locations = frames.map(({ location }) => location);
  const best =
    locations.find(({ file }) => file === module) ??
    locations.find(({ file }) => !file.includes('/node_modules/'));
  return best ?? locations[0] ?? null;
}

/** The frames that `module` called into; all of them if the stack does not pass through it. */
export function framesAbove(frames: Frame[], module: string): Frame[] {
  const outermost = frames.findLastIndex(({ location }) => location.file === module);
  return outermost === -1 ? frames : frames.slice(0, outermost);
}
