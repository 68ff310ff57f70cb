import type { Mode } from '../compiled.ts';
import type { Resolver } from './resolver.ts';
import type { SourceReader } from './source-reader.ts';

/** What compiling a file needs in order to find and read others. */
export interface FileAccess {
  mode: Mode;
  resolver: Resolver;
  reader: SourceReader;
}
