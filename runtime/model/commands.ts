import * as v from 'valibot';
import { ModuleDetailsSchema } from './records/module-details.ts';
import type { Override } from './records/module-record.ts';
import { FileChangeSchema, SourceLineSchema } from './records/source-text.ts';
import { type HoldMode, UpdateRecordSchema } from './records/update-record.ts';

/** What the panel, or `__HOTSCOPE__`, can ask of the agent. */
export type Command =
  | { type: 'hold'; mode: HoldMode }
  /** Applies the queue and goes on holding. */
  | { type: 'apply-held' }
  | (RuntimeCommand & { runtime: string });

export type RuntimeCommand =
  | { type: 'force'; module: string; policy: Override | null }
  | { type: 'clear-overrides' }
  | { type: 'reload' }
  | { type: 'rerun'; module: string }
  | { type: 'inspect'; module: string }
  | { type: 'read-source'; module: string }
  /** The text of an update's files, before and after. */
  | { type: 'read-changes'; update: number }
  | { type: 'find-import'; importer: string; imported: string }
  | { type: 'open-in-editor'; module: string; line: number; column: number }
  | { type: 'clear-history' }
  | { type: 'run-dispose-handler'; module: string; handler: number }
  | { type: 'stop-leak'; leak: number }
  | { type: 'prefetch'; modules: string[] }
  | { type: 'evict'; hashes: string[] }
  | { type: 'verify' }
  /** Looks again at what changes without an event: the cache, and which leaks are alive. */
  | { type: 'refresh' };

const RESULT_SCHEMAS = {
  rerun: UpdateRecordSchema,
  inspect: ModuleDetailsSchema,
  'read-source': v.string(),
  'read-changes': v.array(FileChangeSchema),
  'find-import': v.nullable(SourceLineSchema),
  /** Not confirmed if the browser hides the server's answer. */
  'open-in-editor': v.object({ isConfirmed: v.boolean() }),
  /** How many updates were kept. */
  'clear-history': v.number(),
};

/** Most commands answer null: their effect arrives as events, before the answer. */
export type CommandResult<Type extends Command['type']> = Type extends keyof typeof RESULT_SCHEMAS
  ? v.InferOutput<(typeof RESULT_SCHEMAS)[Type]>
  : null;

/** Checks the page's answer to a command. */
export function decodeResult<Type extends Command['type']>(type: Type, result: unknown): CommandResult<Type> {
  const schemas: Partial<Record<Command['type'], v.GenericSchema>> = RESULT_SCHEMAS;
  const parsed = v.safeParse(schemas[type] ?? v.null(), result);
  if (!parsed.success) throw new Error(`The page's answer to "${type}" is malformed.`);
  return parsed.output as CommandResult<Type>;
}
