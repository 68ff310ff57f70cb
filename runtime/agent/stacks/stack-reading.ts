type GivenMap = object | string | null | undefined;

/** How to read a runtime's stack traces. */
export interface StackReading {
  /** Whether a script is the runtime's own, so that its frames are never the user's. */
  isRuntimeScript?(url: string): boolean;
  /** Where one address names one script after another: an address for the one that was current at `time`. */
  scriptAt?(url: string, time: number): string;
  /** The map of a script that cannot be fetched, such as evaluated code. Null says that it has none. */
  sourceMapOf?(url: string): Promise<GivenMap> | GivenMap;
  /** Whether the build has made this script, and so the map that it names. It matters for one that is served from the disk. */
  isBuilt?(url: string): boolean;
  /** For a module that is evaluated without a map: how many of the lines above this one its bundler had added by `time`. */
  addedLines?(url: string, time: number, line: number): number;
  /** The module whose code is at a line of a bundle, where no source map covers that line. */
  moduleAt?(url: string, line: number): Promise<string | undefined>;
  /** The module id of a source, where that is not its URL's path. */
  moduleIdOf?(sourceUrl: string): string | undefined;
  /** Whether a module cleans up what it starts, as UI frameworks do; React and Lit are known already. */
  isFramework?(id: string): boolean;
}
