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

const CALLBACKS: Record<string, string> = {
  onCreated: 'created',
  onRendered: 'rendered',
  onDestroyed: 'destroyed',
};
const BOUND_TO_VIEWS =
  'Blaze has bound these handlers to each view that it rendered, and cannot unbind one map.';

/** Tracks what modules add to templates and what they render, and follows them into their templates' callbacks. */
export function watchBlazeEffects(Blaze: Blaze): void {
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
  for (const method of [...Object.keys(CALLBACKS), 'events'])
    aroundStart(templates, method, (call) => addToTemplate(Blaze, method, call));
}

function addToTemplate(
  Blaze: Blaze,
  method: string,
  { self, args: [given], proceed, entry }: StartingCall,
): unknown {
  const scope = currentScope();
  if (!scope || !isObject(given)) return proceed();
  const followed =
    method === 'events'
      ? followHandlers(given, scope)
      : duringView(given, scope, (instance) => instance as TemplateInstance);
  const result = proceed([followed], scope);
  guard(() => {
    const added = new WeakRef(listOf(self, method).at(-1) as object);
    track(entryEffect(Blaze, self.viewName.replace(/^Template\./, ''), method, added), captureStack(entry));
  });
  return result;
}

function listOf(template: Partial<Template> | undefined, method: string): object[] {
  return (
    (method === 'events' ? template?.__eventMaps : template?._callbacks?.[CALLBACKS[method] ?? '']) ?? []
  );
}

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

function entryEffect(Blaze: Blaze, templateName: string, method: string, entry: WeakRef<object>): Effect {
  // By name, since a template that an update replaces hands its lists on to the new one.
  const list = (): object[] => listOf(peek(Blaze.Template, templateName) as Template | undefined, method);
  const position = (): number => list().indexOf(entry.deref() ?? {});
  return {
    kind: method === 'events' ? 'event map' : 'template callback',
    label: `Template.${templateName}.${method}`,
    cleanup: leaveItToBlazeHot,
    isAlive: () => position() !== -1,
    stop: () => list().splice(position(), 1),
    whyUnstoppable: () => (method === 'events' ? BOUND_TO_VIEWS : undefined),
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
