import { type Cleanup, describeTarget, type Effect, stringLiteral } from '../agent/effects/effect.ts';
import { canStillFire, noteListening } from '../agent/effects/event-targets.ts';
import { peek } from '../agent/effects/object-walk.ts';
import { bindScope, currentScope, runInScope, track } from '../agent/effects/ownership.ts';
import type { SourceNames } from '../agent/effects/source-names.ts';
import { guard } from '../agent/page/guard.ts';
import { intercept } from '../agent/page/intercept.ts';
import { captureStack } from '../agent/stacks/capture-stack.ts';

// jQuery gives the browser one listener for each target and event, and keeps the app's handlers in a list of its own.

interface JQuery {
  fn: object;
  event: { remove(target: object, types: string): void };
  _data(target: object, key: 'events'): Record<string, Handler[]> | undefined;
}

interface Handler {
  type: string;
  origType: string;
  namespace: string;
  selector?: string;
  /** The same for all handlers that have one function. */
  guid: number;
}

/** Given to one handler, to remove that one and not all that have the same function. */
const OWN_NAMESPACE = 'hotscopeStop';

export function recognizeJQuery(object: object): boolean {
  const isJQuery =
    typeof peek(peek(object, 'fn'), 'jquery') === 'string' && peek(object, '_data') !== undefined;
  if (!isJQuery) return false;
  const jQuery = object as JQuery;
  // `$(f)` calls this, and a first run's callback waits in a queue.
  intercept(jQuery.fn, 'ready', ({ args, proceed }) => {
    const bound = args.map((arg) => bindScope(arg));
    return runInScope(undefined, () => proceed(bound));
  });
  // Every spelling comes through here: on, one, bind, delegate, click and the rest.
  intercept(jQuery.event, 'add', ({ args: [target, , given], proceed, entry }) => {
    const before = currentScope() && guard(() => new Set(handlersOn(jQuery, target)));
    if (!before) return proceed();
    const result = runInScope(undefined, proceed);
    guard(() => {
      const stack = captureStack(entry);
      for (const handler of handlersOn(jQuery, target))
        // For some events jQuery adds a handler of its own beside the app's.
        if (!before.has(handler) && handler.guid === (given.handler ?? given).guid)
          track(new HandlerEffect(jQuery, target, handler), stack);
    });
    return result;
  });
  return true;
}

function handlersOn(jQuery: JQuery, target: object): Handler[] {
  return Object.values(jQuery._data(target, 'events') ?? {}).flat();
}

class HandlerEffect implements Effect {
  readonly kind = 'listener';
  readonly seenInLibrary = true;
  readonly label: string;
  readonly lasts: Effect['lasts'];
  private readonly where: string;
  /** What `off` needs before the function, as code. */
  private readonly leadingArgs: string[];
  private readonly weakTarget: WeakRef<object>;
  private readonly handler: WeakRef<Handler>;

  constructor(
    private readonly jQuery: JQuery,
    target: object,
    handler: Handler,
  ) {
    const { origType, namespace, selector } = handler;
    this.where = describeTarget(target);
    this.label = `${origType} on ${selector ? `${selector} in ` : ''}${this.where}`;
    this.leadingArgs = [
      namespace ? `${origType}.${namespace}` : origType,
      ...(selector ? [selector] : []),
    ].map(stringLiteral);
    this.lasts = noteListening(target);
    this.weakTarget = new WeakRef(target);
    this.handler = new WeakRef(handler);
  }

  cleanup(names: SourceNames): Cleanup {
    const { where, leadingArgs } = this;
    const { receiver, args: written } = names.call('on', 'one', 'bind');
    const isGlobal = where === 'window' || where === 'document';
    const dollar = names.has(/\$\(/) || !names.has(/\bjQuery\(/) ? '$' : 'jQuery';
    const wrapped = receiver ?? (isGlobal ? `${dollar}(${where})` : names.unused('elements'));
    const args = [...leadingArgs, written[leadingArgs.length] ?? names.unused('listener')].join(', ');
    return { keep: `${wrapped}.on(${args})`, undo: `${wrapped}.off(${args})` };
  }

  isAlive(): boolean {
    const [target, handler] = [this.target(), this.handler.deref()];
    if (!target || !handler) return false;
    return canStillFire(target, handler.type, false) && handlersOn(this.jQuery, target).includes(handler);
  }

  stop(): void {
    const [target, handler] = [this.target(), this.handler.deref()];
    if (!target || !handler) return;
    handler.namespace = OWN_NAMESPACE;
    this.jQuery.event.remove(target, `.${OWN_NAMESPACE}`);
  }

  target(): object | undefined {
    return this.weakTarget.deref();
  }
}
