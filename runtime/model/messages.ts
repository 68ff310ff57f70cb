import * as v from 'valibot';
import type { Command } from './commands.ts';
import { ModelEventSchema } from './events.ts';
import { LIMITS } from './limits.ts';

export type PanelMessage =
  /** Asks the agent to say `present` if its frame has a runtime. */
  | { type: 'probe' }
  /** Asks for the whole state as events, and then for every later event. */
  | { type: 'connect' }
  | { type: 'disconnect' }
  | { type: 'command'; id: number; command: Command };

const AgentMessageSchema = v.variant('type', [
  v.object({ type: v.literal('present') }),
  v.object({ type: v.literal('events'), events: v.array(ModelEventSchema) }),
  v.object({ type: v.literal('result'), id: v.number(), result: v.unknown() }),
  v.object({ type: v.literal('error'), id: v.number(), message: v.string() }),
]);
export type AgentMessage = v.InferOutput<typeof AgentMessageSchema>;

export type Decoded<Value> = { ok: true; value: Value } | { ok: false; problem: string };

/** Any script in the page can forge a message, so this trusts nothing and never throws. */
export function decodeAgentMessage(text: unknown): Decoded<AgentMessage> {
  if (typeof text !== 'string') return { ok: false, problem: 'it is not text' };
  if (text.length > LIMITS.messageLength) {
    return { ok: false, problem: `it is longer than ${LIMITS.messageLength} characters` };
  }
  return decodeJson(AgentMessageSchema, text);
}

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
