import * as v from 'valibot';

// Checks of what comes from outside. They never throw.

export type Decoded<Value> = { ok: true; value: Value } | { ok: false; problem: string };

export function decodeJson<Value>(schema: v.GenericSchema<unknown, Value>, text: string): Decoded<Value> {
  try {
    return decodeValue(schema, JSON.parse(text));
  } catch {
    return { ok: false, problem: 'it is not JSON' };
  }
}

export function decodeValue<Value>(schema: v.GenericSchema<unknown, Value>, json: unknown): Decoded<Value> {
  const parsed = v.safeParse(schema, json, { abortEarly: true });
  if (parsed.success) return { ok: true, value: parsed.output };
  return { ok: false, problem: `${v.getDotPath(parsed.issues[0]) ?? 'its content'} is missing or malformed` };
}
