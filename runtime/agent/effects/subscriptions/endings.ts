import { HANDLE_METHODS, oppositesOf } from '../../../libraries/subscription-names.ts';
import { type Cleanup, stringLiteral } from '../effect.ts';
import { isObject, peek } from '../object-walk.ts';
import type { SourceNames } from '../source-names.ts';
import { exportedNameOf } from '../usage.ts';
import { standInFor } from './stand-ins.ts';
import { type SubscribeCall, topicOf } from './subscribe-call.ts';

/** The way in which a source lets one subscription be ended. */
export interface Ending {
  /** What the subscribing call returned, if that is the way. */
  handle?: unknown;
  /** The methods of `handle` that end it. */
  methods?: string[];
  end(): void;
  cleanup(names: SourceNames): Cleanup;
}

/** Undefined if the source shows none. */
export function findEnding(call: SubscribeCall, result: unknown): Ending | undefined {
  // Many return themselves, or what they were given.
  const isNew = result !== call.source && !call.args.includes(result);
  if (isNew && typeof result === 'function') return byHandle(call, result, methodsOf(result), '');
  const methods = isNew && isObject(result) && !(result instanceof Node) ? methodsOf(result) : [];
  if (methods[0] && exportedNameOf(result as object) === undefined)
    return byHandle(call, result, methods, methods[0]);

  for (const name of call.aliases.flatMap(oppositesOf)) {
    const opposite = call.isMethod ? peek(call.source, name) : Reflect.get(call.source, name);
    if (typeof opposite !== 'function') continue;
    // One with fewer parameters takes no callback: it takes a ticket, or ends everybody's subscriptions.
    const takesCallback = opposite.length > call.callbackAt;
    const isTicket = isNew && (typeof result === 'string' || typeof result === 'number');
    if (isTicket && opposite.length === 1 && (typeof result === 'string' || !takesCallback))
      return byTicket(call, name, opposite, result);
    if (takesCallback && !(isTicket && call.callbackAt === 0)) return byOpposite(call, name, opposite);
  }
  return undefined;
}

function methodsOf(handle: object): string[] {
  return HANDLE_METHODS.filter((name) => typeof peek(handle, name) === 'function');
}

function byHandle(call: SubscribeCall, handle: unknown, methods: string[], method: string): Ending {
  return {
    handle,
    methods,
    end: () => (method ? Object(handle)[method]() : (handle as () => void)()),
    cleanup(names) {
      const { kept, keep } = keepResult(call, names, method ? 'subscription' : 'unsubscribe');
      return { keep, undo: method ? `${kept}.${method}()` : `${kept}()` };
    },
  };
}

function byTicket(call: SubscribeCall, name: string, opposite: unknown, ticket: unknown): Ending {
  return {
    handle: ticket,
    end: () => Reflect.apply(standInFor(opposite as () => void), call.source, [ticket]),
    cleanup(names) {
      const { kept, keep, receiver } = keepResult(call, names, 'ticket');
      return { keep, undo: `${receiver}${name}(${kept})` };
    },
  };
}

function byOpposite(call: SubscribeCall, name: string, opposite: unknown): Ending {
  const given = call.args.slice(0, call.callbackAt + 1);
  return {
    end: () => Reflect.apply(standInFor(opposite as () => void), call.source, given),
    cleanup(names) {
      const { args: written, callee = call.method } = names.call(...call.aliases);
      const args = given.map((arg, index) => {
        if (written[index] === undefined && typeof arg === 'string') return stringLiteral(arg);
        return written[index] ?? names.unused(index === call.callbackAt ? 'listener' : 'topic');
      });
      const receiver = receiverOf(call, names);
      const imported = call.isMethod ? '' : `import ${name} too, and `;
      return {
        keep: `${imported}${receiver}${callee}(${args.join(', ')})`,
        undo: `${receiver}${name}(${args.join(', ')})`,
      };
    },
  };
}

function keepResult(
  call: SubscribeCall,
  names: SourceNames,
  usualName: string,
): { kept: string; keep: string; receiver: string } {
  const { result: kept = names.unused(usualName), callee = call.method } = names.call(...call.aliases);
  const receiver = receiverOf(call, names);
  const topic = topicOf(call);
  const args = typeof topic === 'string' ? `${stringLiteral(topic)}, …` : '…';
  return { kept, receiver, keep: `const ${kept} = ${receiver}${callee}(${args})` };
}

/** With its dot. */
function receiverOf({ aliases, isMethod }: SubscribeCall, names: SourceNames): string {
  const receiver = names.call(...aliases).receiver ?? (isMethod ? names.unused('source') : undefined);
  return receiver === undefined ? '' : `${receiver}.`;
}
