const MEBIBYTE = 1024 * 1024;

/** Every bound on what is kept or sent. docs/permissions-and-limits.md lists them for users. */
export const LIMITS = {
  /** Characters in one message between the page and the panel. */
  messageLength: 16 * MEBIBYTE,
  /** What a frame may send in one second before the rest is dropped and its state is asked for again. */
  messagesPerSecond: 5_000,
  charactersPerSecond: 128 * MEBIBYTE,
  /** Rows in one event, so that a large app crosses the bridge in many small messages. */
  rowsPerEvent: 500,
  runtimesPerFrame: 16,
  /** Modules, dynamic modules, cache entries and overrides, each, for one runtime. */
  rowsPerTable: 200_000,
  updates: 200,
  requests: 500,
  leaks: 5_000,
  /** Steps, errors and edges of the path, each, that one update keeps. */
  rowsPerUpdate: 500,
  blockersPerUpdate: 20,
  /** Of each kind: errors, failed requests, stale importers and remounted components after one update. */
  observationsPerUpdate: 20,
  /** Of each kind: missed saves, failed loads and files under two addresses. */
  pageFacts: 50,
  /** Characters in the tab's sessionStorage. */
  storedLength: MEBIBYTE,
  /** Characters of a module's or a handler's source shown in the panel. */
  sourceLength: 2 * MEBIBYTE,
  /** The updates whose files are kept in both versions, and the files of one. */
  updatesWithChanges: 50,
  changedFilesPerUpdate: 3,
  recordingBytes: 128 * MEBIBYTE,
} as const;
