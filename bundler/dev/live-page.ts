import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { CompileProblem } from '../../runtime/modules/wire.ts';
import { toProblem } from '../compile-error.ts';
import { PAGE_FILE, PAGE_ID } from '../files/app-folder.ts';
import type { Resolver } from '../files/resolver.ts';
import { type OpenFile, SourceReader } from '../files/source-reader.ts';
import { Page } from '../graph/page.ts';

/** A live app's index.html, through good saves and bad. */
export class LivePage {
  readonly file: string;
  /** The last version that had no problem. */
  sound?: Page;
  problem?: CompileProblem;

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
