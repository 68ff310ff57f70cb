import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Problem } from '../../modules/wire.ts';
import { PAGE_FILE, PAGE_ID } from '../app-folder.ts';
import { toProblem } from '../compiler/compile-error.ts';
import { Page } from '../compiler/page.ts';
import type { Resolver } from '../compiler/resolver.ts';
import { type OpenFile, SourceReader } from '../compiler/source-reader.ts';

/** A live app's index.html, through good saves and bad. */
export class LivePage {
  readonly file: string;
  /** The last version that had no problem. */
  sound?: Page;
  problem?: Problem;

  constructor(
    private readonly resolver: Resolver,
    private readonly open: OpenFile,
  ) {
    this.file = join(resolver.root, PAGE_FILE);
  }

  /** Whether reading it again may give something else, although it was not saved. */
  get isOutdated(): boolean {
    return this.problem !== undefined || this.sound?.missingFiles.some((file) => existsSync(file)) === true;
  }

  /** An entry has no importer but the page, which must then say that it is missing. */
  get hasLostAnEntry(): boolean {
    return !this.problem && this.sound?.entries.some(({ file }) => !existsSync(file ?? '')) === true;
  }

  /** Resolves to whether it is sound and different. */
  async read(): Promise<boolean> {
    const before = this.sound;
    this.resolver.forgetFileSystem();
    try {
      const source = await new SourceReader(this.open, before !== undefined).text(this.file);
      this.sound = new Page(source, this.resolver);
      this.problem = undefined;
    } catch (error) {
      this.problem = toProblem(PAGE_ID, error);
    }
    return !isDeepStrictEqual(essenceOf(this.sound), essenceOf(before));
  }
}

function essenceOf(page: Page | undefined): unknown {
  return [page?.source, page?.entries, page?.missingFiles];
}
