import type { NextMessage } from '../../libraries/next.ts';
import type { CauseOf } from '../../model/records/cause.ts';
import type { HandledBy } from '../../model/records/handled-by.ts';

/** What a message of Next's server means for the page. */
export type Change =
  | { kind: 'modules'; changed: string[]; beforeApply(): void }
  | { kind: 'reload'; because: string }
  /** `files` resolves to those that changed, as far as that can be found out. */
  | { kind: 'handled'; what: HandledBy['what']; files?: Promise<string[]>; changesDocument?: boolean };

/** A build that the bundler fetches by itself, once its client has been told. */
export interface AnnouncedBuild {
  hash: string;
  /** What Next does by itself about the same save, and the files of the server that have changed. */
  besides?: { handledBy: CauseOf<'framework'>; files: Promise<string[]> };
  deliver(): void;
}

/** What differs between Next's two bundlers. */
export interface NextBundler {
  readonly label: string;
  /** In a chunk of styles, this comes before each file. Its group is the bundler's name for that. */
  readonly styleHeading: RegExp;
  /** The id of the file behind one of the bundler's names, or behind a path such as `./lib/a.js` in an error. */
  fileOf(name: string): string;
  /** The id of each source in the map of one of the server's scripts. */
  serverFilesOf(sources: string[], script: string): Promise<(string | undefined)[]> | string[];
  onSocket?(socket: WebSocket): void;
  /** Turbopack sends its updates in messages. */
  changeIn?(message: NextMessage): Change | undefined;
  /** webpack is only told of a new build. */
  onBuild?(build: AnnouncedBuild): void;
}
