import type { Cleanup, Effect } from '../agent/effects/effect.ts';
import { isObject, peek } from '../agent/effects/object-walk.ts';
import { aroundStart, type StartingCall } from '../agent/effects/outermost.ts';
import { currentScope, type Lifetime, runInScope, type Scope, track } from '../agent/effects/ownership.ts';
import type { SourceNames } from '../agent/effects/source-names.ts';
import { guard } from '../agent/page/guard.ts';
import { intercept } from '../agent/page/intercept.ts';
import { captureStack } from '../agent/stacks/capture-stack.ts';

export interface Blaze {
  Template: { prototype: object };
  remove(view: View): void;
}

interface Template {
  viewName: string;
  __eventMaps: object[];
  _callbacks: Record<string, object[]>;
}

interface View {
  name: string;
  isDestroyed: boolean;
  _domrange?: { parentElement?: Element | null } | null;
}

interface TemplateInstance {
  view?: View;
}

const CALLBACKS = { onCreated: 'created', onRendered: 'rendered', onDestroyed: 'destroyed' };
const BOUND_TO_VIEWS =
  'Blaze has bound these handlers to each view that it rendered, and cannot unbind one map.';

/** Tracks what modules add to templates and what they render, and follows them into their templates' callbacks. */
export function watchBlaze(Blaze: Blaze): void {
  // A view's code may run while any module is running, and what it starts is not that module's.
  intercept(Blaze, '_withCurrentView', ({ proceed }) => runInScope(undefined, proceed));

  for (const name of ['render', 'renderWithData']) {
    intercept(Blaze, name, ({ proceed, entry }) => {
      const view = runInScope(undefined, proceed);
      if (currentScope()) guard(() => track(viewEffect(Blaze, new WeakRef(view), name), captureStack(entry)));
      return view;
    });
  }

  // blaze-hot wraps these later, and marks what it is given.
  const templates = (): object => Blaze.Template.prototype;
  const add = (
    call: StartingCall,
    given: unknown,
    listOf: (template: Template) => object[],
    describe: Describe,
  ): unknown => {
    const result = call.proceed([given]);
    guard(() => {
      const [name, list] = [call.self.viewName.replace(/^Template\./, ''), listOf(call.self)];
      // A template that an update has replaced hands its lists on to the new one.
      const current = (): object[] => {
        const template = peek(Blaze.Template, name) as Template | undefined;
        return template?._callbacks ? listOf(template) : [];
      };
      track(
        entryEffect(current, new WeakRef(list.at(-1) as object), describe(name)),
        captureStack(call.entry),
      );
    });
    return result;
  };
  for (const [method, list] of Object.entries(CALLBACKS)) {
    aroundStart(templates, method, (call) => {
      const scope = currentScope();
      if (!scope || typeof call.args[0] !== 'function') return call.proceed();
      const callback = duringView(call.args[0], scope, (self) => self as TemplateInstance);
      return add(
        call,
        callback,
        ({ _callbacks }) => _callbacks[list] ?? [],
        (name) => ({ kind: 'template callback', label: `Template.${name}.${method}` }),
      );
    });
  }
  aroundStart(templates, 'events', (call) => {
    const [scope, [map]] = [currentScope(), call.args];
    if (!scope || !isObject(map)) return call.proceed();
    return add(
      call,
      followHandlers(map, scope),
      ({ __eventMaps }) => __eventMaps,
      (name) => ({
        kind: 'event map',
        label: `Template.${name}.events`,
        whyUnstoppable: () => BOUND_TO_VIEWS,
      }),
    );
  });
}

type Describe = (templateName: string) => Pick<Effect, 'kind' | 'label' | 'whyUnstoppable'>;

/** Other things that a click starts, such as a dialog, are meant to stay when its view goes. */
function followHandlers(map: object, scope: Scope): object {
  const followed: Record<string, unknown> = {};
  // As Blaze reads it, with what it inherits.
  for (const event in map) {
    const handler: unknown = Reflect.get(map, event);
    followed[event] =
      typeof handler === 'function'
        ? duringView(handler, scope, (_, [, instance]) => instance as TemplateInstance, 'computation')
        : handler;
  }
  return followed;
}

/** Makes what a template's callback starts its module's, and a leak only once its view has been destroyed. */
function duringView(
  callback: object,
  { owner }: Scope,
  instanceOf: (self: unknown, args: unknown[]) => TemplateInstance | undefined,
  kind?: string,
): object {
  const apply = (target: () => unknown, self: unknown, args: unknown[]): unknown => {
    const view = instanceOf(self, args)?.view;
    const scope = view && { owner, lifetime: lifetimeOf(new WeakRef(view), kind) };
    return runInScope(scope, () => Reflect.apply(target, self, args));
  };
  return new Proxy(callback as () => unknown, { apply });
}

function lifetimeOf(view: WeakRef<View>, kind: string | undefined): Lifetime {
  return { kind, isOver: () => view.deref()?.isDestroyed !== false };
}

function entryEffect(
  list: () => object[],
  entry: WeakRef<object>,
  description: ReturnType<Describe>,
): Effect {
  const position = (): number => list().indexOf(entry.deref() ?? {});
  return {
    ...description,
    cleanup: leaveItToBlazeHot,
    isAlive: () => position() !== -1,
    stop: () => list().splice(position(), 1),
  };
}

/** Blaze has no public way to take these off a template. */
function leaveItToBlazeHot(names: SourceNames): Cleanup {
  const advice = 'The package blaze-hot removes it, for a module that imports Template and exports nothing.';
  return names.has(/['"]meteor\/templating['"]/)
    ? { advice: `${advice} Move any exports to another module.` }
    : { advice, code: "import { Template } from 'meteor/templating';" };
}

function viewEffect(Blaze: Blaze, reference: WeakRef<View>, method: string): Effect {
  return {
    kind: 'view',
    label: `Blaze.${method}(${method === 'render' ? reference.deref()?.name : '…'})`,
    cleanup(names) {
      const view = names.call(method).result ?? names.unused('view');
      return { keep: `const ${view} = Blaze.${method}(…)`, undo: `Blaze.remove(${view})` };
    },
    isAlive() {
      const view = reference.deref();
      return view?.isDestroyed === false && view._domrange?.parentElement?.isConnected === true;
    },
    stop: () => Blaze.remove(reference.deref() as View),
    subject: () => reference.deref(),
    target: () => reference.deref()?._domrange?.parentElement,
  };
}
