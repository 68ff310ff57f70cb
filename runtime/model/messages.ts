import * as v from 'valibot';
import type { Command } from './commands.ts';
import { type Decoded, decodeJson } from './decode.ts';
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

/** Any script in the page can forge a message, so this trusts nothing and never throws. */
export function decodeAgentMessage(text: unknown): Decoded<AgentMessage> {
  if (typeof text !== 'string') return { ok: false, problem: 'it is not text' };
  if (text.length > LIMITS.messageLength) {
    return { ok: false, problem: `it is longer than ${LIMITS.messageLength} characters` };
  }
  return decodeJson(AgentMessageSchema, text);
}
