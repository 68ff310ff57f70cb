import * as v from 'valibot';
import { npmPackageOf } from '../../../common/npm-package.ts';
import { CodeLocationSchema } from './code-location.ts';
import { HandledBySchema } from './handled-by.ts';
import { UnwatchedSchema } from './unwatched.ts';

export const PolicySchema = v.picklist(['accept', 'decline', 'none']);
export type Policy = v.InferOutput<typeof PolicySchema>;

export const OverrideSchema = v.picklist(['accept', 'decline']);
export type Override = v.InferOutput<typeof OverrideSchema>;

export const DisposeHandlerSchema = v.object({
  /** Unique among its module's handlers. */
  id: v.number(),
  /** Empty for an anonymous function. */
  name: v.string(),
  /** The integration or library that registered it; null if the module did. */
  registeredBy: v.nullable(v.string()),
  location: v.nullable(CodeLocationSchema),
});
export type DisposeHandler = v.InferOutput<typeof DisposeHandlerSchema>;

/** Something that a module did when it ran, and that does not bear repeating. */
export const RegistrationSchema = v.object({
  /** What a second time does: it throws, is skipped so that the first stays, renders twice, adds to a template, or waits in vain. */
  again: v.picklist(['throws', 'skipped', 'second-root', 'piles-up', 'waits']),
  /** Completes "it …", such as "defines the element <x-card>". */
  action: v.string(),
});
export type Registration = v.InferOutput<typeof RegistrationSchema>;

const RefusedExportSchema = v.object({
  name: v.string(),
  /** The first two render JSX, and would be components under a name with a capital. */
  flaw: v.picklist(['unnamed', 'lower-case', 'no-component']),
});

/** A loaded module. */
export const ModuleRecordSchema = v.object({
  /** Its path from the app's root, with a leading slash. */
  id: v.string(),
  /** `package` is the framework's own kind of package, such as Meteor's. */
  origin: v.picklist(['app', 'package', 'npm']),
  packageName: v.nullable(v.string()),
  /** The address under which the Sources panel knows it. */
  url: v.nullable(v.string()),
  /** Bytes of compiled code. */
  size: v.nullable(v.number()),
  /** Zero for a module that only the server has loaded, where the server decides updates and counts it. */
  runs: v.number(),
  entry: v.boolean(),
  /** The runtime runs it without an import, as one of many such files, which are no entries. */
  isEager: v.optional(v.boolean()),
  /** Whether its last run threw. */
  failed: v.boolean(),
  /** The loaded modules whose updates reach it, in the order in which it imported them. */
  imports: v.array(v.string()),
  /** Those that it imports only by `import()`, for a runtime where that matters. */
  lazyImports: v.optional(v.array(v.string())),
  /** Of a module in a cycle, on Vite: the modules whose exports it reads as it loads, and which must have run by then. */
  readsAtStart: v.optional(v.array(v.string())),
  /** Its importers in the order in which an update visits them, for a runtime where that decides the outcome. */
  importerOrder: v.nullable(v.array(v.string())),
  /** The names that it exports; null if unknown. */
  exports: v.nullable(v.array(v.string())),
  /** What its code asked for. An override outranks this, and is kept apart. */
  ownPolicy: PolicySchema,
  /** The integration or library that set `ownPolicy`; null if the module did. */
  policySetBy: v.nullable(v.string()),
  /** Imports whose updates it handles without being re-run, as with `accept(deps)`. */
  acceptedImports: v.array(v.string()),
  /** Imports whose updates it refuses, as with `decline(deps)`. */
  declinedImports: v.array(v.string()),
  /** Whether an earlier update passed it by, so that it runs again as soon as an importer does. */
  outdated: v.boolean(),
  /** Why a save of it always reloads, whatever the graph, as a clause: "it is a JSON file". */
  notUpdatableBecause: v.nullable(v.string()),
  disposeHandlers: v.array(DisposeHandlerSchema),
  warnings: v.array(v.string()),
  /** It accepts, and its dispose handler reloads the page: the only way to decline in Vite. */
  reloadsWhenDisposed: v.optional(v.boolean()),
  /** It accepts, and its callback starts with `invalidate()`. */
  alwaysInvalidates: v.optional(v.boolean()),
  unwatched: v.optional(UnwatchedSchema),
  /** The module that stands for its file, where one file is several modules. */
  partOf: v.optional(v.string()),
  /** It only passes on other parts of its file, so that its code stays the same when that is saved. */
  isWrapper: v.optional(v.boolean()),
  /** The modules that are built from its file without importing it, as Tailwind's stylesheet is from each source. */
  watchedBy: v.optional(v.array(v.string())),
  handledBy: v.optional(HandledBySchema),
  /** The exports for which React Fast Refresh does not take its updates. */
  refreshRefuses: v.optional(v.array(RefusedExportSchema)),
  registrations: v.optional(v.array(RegistrationSchema)),
  /** What its live instance keeps running, each such as "listener: resize on window". */
  effects: v.optional(v.array(v.string())),
});
export type ModuleRecord = v.InferOutput<typeof ModuleRecordSchema>;

const NO_SCRIPT = /\.(json|css|less|s[ac]ss|styl|html|svg|wasm|mdx?)(\?| |$)|[?&](raw|url)\b/i;

/** Whether its file holds code that the user wrote, and not styles or data that a tool made a module of. */
export function isScript(id: string): boolean {
  return !NO_SCRIPT.test(id);
}

/** Completes what is known of a module with neutral values. */
export function moduleRecord(known: Pick<ModuleRecord, 'id'> & Partial<ModuleRecord>): ModuleRecord {
  const packageName = npmPackageOf(known.id);
  return {
    origin: packageName === null ? 'app' : 'npm',
    packageName,
    url: null,
    size: null,
    runs: 1,
    entry: false,
    failed: false,
    imports: [],
    importerOrder: null,
    exports: null,
    ownPolicy: 'none',
    policySetBy: null,
    acceptedImports: [],
    declinedImports: [],
    outdated: false,
    notUpdatableBecause: null,
    disposeHandlers: [],
    warnings: [],
    ...known,
  };
}
