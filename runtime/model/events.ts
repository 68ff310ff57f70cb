import * as v from 'valibot';
import { CacheEntrySchema, DynamicRecordSchema, RequestRecordSchema } from './records/dynamic-record.ts';
import { ModuleRecordSchema, OverrideSchema } from './records/module-record.ts';
import { RuntimeInfoSchema } from './records/runtime-info.ts';
import { SideEffectRecordSchema } from './records/side-effect-record.ts';
import { HoldModeSchema, UpdateRecordSchema } from './records/update-record.ts';

/** A runtime's state is these tables, each of rows with a key. */
export const ROW_SCHEMAS = {
  modules: ModuleRecordSchema,
  overrides: v.object({ module: v.string(), policy: OverrideSchema }),
  updates: UpdateRecordSchema,
  dynamic: DynamicRecordSchema,
  requests: RequestRecordSchema,
  cache: CacheEntrySchema,
  leaks: SideEffectRecordSchema,
};
export type TableName = keyof typeof ROW_SCHEMAS;
export type Row<Table extends TableName> = v.InferOutput<(typeof ROW_SCHEMAS)[Table]>;
export type RowKey = string | number;

export const TABLE_NAMES = Object.keys(ROW_SCHEMAS) as TableName[];

export type PutEvent = {
  [Table in TableName]: { type: 'put'; runtime: string; table: Table; rows: Row<Table>[] };
}[TableName];

export type ModelEvent =
  | v.InferOutput<(typeof PLAIN_EVENT_SCHEMAS)[number]>
  /** Adds rows, or replaces those with the same key. */
  | PutEvent;

const PLAIN_EVENT_SCHEMAS = [
  v.object({ type: v.literal('reset') }),
  v.object({ type: v.literal('hold'), mode: HoldModeSchema }),
  v.object({ type: v.literal('runtime'), info: RuntimeInfoSchema }),
  v.object({
    type: v.literal('delete'),
    runtime: v.string(),
    table: v.picklist(TABLE_NAMES),
    keys: v.array(v.union([v.string(), v.number()])),
  }),
] as const;

const PUT_EVENT_SCHEMAS = TABLE_NAMES.map((table) =>
  v.object({
    type: v.literal('put'),
    runtime: v.string(),
    table: v.literal(table),
    rows: v.array(ROW_SCHEMAS[table]),
  }),
);

export const ModelEventSchema = v.variant('type', [
  ...PLAIN_EVENT_SCHEMAS,
  v.variant('table', PUT_EVENT_SCHEMAS),
]) as v.GenericSchema<unknown, ModelEvent>;
