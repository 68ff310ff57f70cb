import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { contentHash } from '../../common/node/hash.ts';
import { PATHS } from '../../runtime/modules/wire.ts';
import { CompileError } from '../compile-error.ts';
import type { Asset } from '../compiled.ts';
import { MOST_SOURCE_BYTES } from '../limits.ts';
import { decodeFile } from './declared-encoding.ts';

/** Between looks at a file that is empty or gone. The text usually follows within the first. */
const SAVE_PAUSES_MS = [1, 1, 2, 4, 8, 16, 32, 64, 64];

/** Called before each read, so that a watcher misses no change. It may return text to use in the file's place. */
export type OpenFile = (file: string) => string | undefined;

/** Reads the files that go into one module. */
export class SourceReader {
  constructor(
    private readonly open: OpenFile,
    /** Whether the read follows a change, which an editor may still be in the middle of. */
    private readonly afterChange: boolean,
  ) {}

  /** Resolves to the text that stands in for the file, if there is some. */
  async content(file: string, mostBytes = Infinity): Promise<Uint8Array | string> {
    const replacement = this.open(file);
    if (replacement !== undefined) return replacement;
    // Editors empty a file, or move it away, before they write it. Neither is what the user saved.
    for (const pause of this.afterChange ? SAVE_PAUSES_MS : []) {
      try {
        const bytes = readUpTo(file, mostBytes);
        if (bytes.length > 0) return bytes;
      } catch (error) {
        if (error instanceof CompileError) throw error;
      }
      await delay(pause);
    }
    return readUpTo(file, mostBytes);
  }

  async text(file: string): Promise<string> {
    const content = await this.content(file, MOST_SOURCE_BYTES);
    return typeof content === 'string' ? content : decodeFile(file, content);
  }

  /** Line ends mean nothing to a parser, so they must not change a hash either. */
  async source(file: string): Promise<string> {
    return (await this.text(file)).replace(/\r\n?/g, '\n');
  }

  async asset(file: string): Promise<Asset> {
    return { file, path: assetPath(basename(file), await this.content(file)) };
  }
}

export function assetPath(name: string, content: string | Uint8Array): string {
  return `${PATHS.assets}/${contentHash(content)}/${encodeURIComponent(name)}`;
}

/** Most sources fit in here, and then cost no call for their size. */
const scratch = Buffer.allocUnsafe(64 * 1024);

function readUpTo(file: string, mostBytes: number): Uint8Array {
  const descriptor = openSync(file, 'r');
  try {
    const length = readSync(descriptor, scratch, 0, scratch.length, 0);
    if (length < scratch.length) return Buffer.from(scratch.subarray(0, length));
    const { size } = fstatSync(descriptor);
    if (size <= mostBytes) return readFileSync(file);
    throw new CompileError(
      `${basename(file)} has ${Math.ceil(size / 1e6)} MB, and Hotscope's limit for a source file is ${mostBytes / 1e6} MB. Import data with ?url, and fetch it.`,
    );
  } finally {
    closeSync(descriptor);
  }
}
