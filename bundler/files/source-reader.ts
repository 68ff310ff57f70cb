import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { decodeText } from '../../common/decode-text.ts';
import { contentHash } from '../../common/node/hash.ts';
import { PATHS } from '../../runtime/modules/wire.ts';
import type { Asset } from '../compiled.ts';

const SAVE_CHECKS = 20;
const SAVE_CHECK_INTERVAL_MS = 10;

/** Called before each read, so that a watcher misses no change. It may return text to use in the file's place. */
export type OpenFile = (file: string) => string | undefined;

/** Reads the files that go into one module. */
export class SourceReader {
  constructor(
    private readonly open: OpenFile,
    /** Whether the read follows a change, which an editor may still be in the middle of. */
    private readonly afterChange: boolean,
  ) {}

  async bytes(file: string): Promise<Uint8Array> {
    const replacement = this.open(file);
    if (replacement !== undefined) return Buffer.from(replacement);
    // Editors empty a file, or move it away, before they write it. Neither is what the user saved.
    for (let checks = this.afterChange ? SAVE_CHECKS : 0; checks > 0; checks--) {
      const bytes = readIfThere(file);
      if (bytes?.length) return bytes;
      await delay(SAVE_CHECK_INTERVAL_MS);
    }
    return readFileSync(file);
  }

  async text(file: string): Promise<string> {
    return decodeText(await this.bytes(file));
  }

  /** Line ends mean nothing to a parser, so they must not change a hash either. */
  async source(file: string): Promise<string> {
    return (await this.text(file)).replace(/\r\n?/g, '\n');
  }

  async asset(file: string): Promise<Asset> {
    const name = encodeURIComponent(basename(file));
    return { file, path: `${PATHS.assets}/${contentHash(await this.bytes(file))}/${name}` };
  }
}

function readIfThere(file: string): Uint8Array | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}
