import { describeTarget } from '../agent/effects/effect.ts';
import { onListenerAdded } from '../agent/effects/listeners.ts';
import { currentScope } from '../agent/effects/ownership.ts';
import { register } from '../agent/registrations.ts';
import { isComponent, isUnnamed } from './react-refresh.ts';
import type { MountedComponent, MountedRoot, Remount, UiLibrary } from './ui-library.ts';

// React's tree is read through its containers. The DevTools hook would do too, but installing one changes what React logs.

interface Fiber {
  tag: number;
  key: string | null;
  type: unknown;
  child: Fiber | null;
  sibling: Fiber | null;
  alternate: Fiber | null;
  stateNode: { current: Fiber };
  memoizedState: { element?: unknown } | null;
  dependencies: { firstContext: ContextUse | null } | null;
  _debugHookTypes?: string[] | null;
  /** A server component has no fiber, and is named by its environment. */
  _debugOwner?: { env?: string } | null;
  _debugStack?: Error | null;
}

interface ContextUse {
  context: unknown;
  next: ContextUse | null;
}

interface ReactComponent extends MountedComponent {
  tag: number;
  hooks: string[];
  /** Its key, and the elements between it and the component above. */
  position: string;
  contexts: number;
  contextsWithoutProvider: number;
}

const TAGS = { function: 0, class: 1, provider: 10, forwardRef: 11, simpleMemo: 15 };
const COMPONENT_TAGS = new Set(Object.values(TAGS));
const STATE_HOOKS = /^use(State|Reducer|ActionState)$/;

const containers = new Set<{ node: WeakRef<Node>; key: string; module: string | undefined }>();
/** A component alternates between two fibers. */
const instances = new WeakMap<Fiber, object>();

/** React marks a container, and then listens on it for every event, this one among them. */
export function watchReactRoots(): void {
  onListenerAdded(({ target: node, type, capture }) => {
    if (type !== 'dblclick' || !capture || !(node instanceof Node)) return;
    const key = Object.keys(node).find((name) => name.startsWith('__reactContainer$'));
    if (key === undefined) return;
    containers.add({ node: new WeakRef(node), key, module: currentScope()?.owner.module });
    register({ again: 'second-root', action: `creates a React root on ${describeTarget(node)}` });
  });
}

export const react: UiLibrary<ReactComponent> = {
  name: 'React',
  roots,
  components: () => roots().flatMap(({ root }) => componentsBelow(root.current, '', [])),
  whyRemounted,
  lostProvider: (before, after) =>
    before.contexts === after.contexts && after.contextsWithoutProvider > before.contextsWithoutProvider,
  replaces: (exported) => containers.size > 0 && isComponent(exported),
};

/** The function that a fiber runs for this component, through `memo` and `forwardRef`. */
export function renderFunctionOf(component: unknown): unknown {
  const { type, render } = typeof component === 'object' ? Object(component) : {};
  return type || render ? renderFunctionOf(type ?? render) : component;
}

/** For each server component that the page shows: the stack, as the server had it, at which it made an element. */
export function serverComponentStacks(): string[] {
  const stacks = new Map<object, string>();
  const fibers = roots().map(({ root }) => root.current);
  for (const { child, sibling, _debugOwner: owner, _debugStack: made } of fibers) {
    if (owner?.env && !stacks.has(owner)) stacks.set(owner, made?.stack ?? '');
    if (child) fibers.push(child);
    if (sibling) fibers.push(sibling);
  }
  return [...stacks.values()];
}

function roots(): (MountedRoot & { root: Fiber['stateNode'] })[] {
  return [...containers].flatMap((entry) => {
    const container = entry.node.deref();
    if (!container) containers.delete(entry);
    const root = container && (Reflect.get(container, entry.key) as Fiber | null)?.stateNode;
    if (!container || !root) return [];
    return {
      container,
      root,
      module: entry.module,
      isMounted: () => Boolean(root.current.memoizedState?.element),
    };
  });
}

function componentsBelow(parent: Fiber, position: string, provided: unknown[]): ReactComponent[] {
  const found: ReactComponent[] = [];
  for (let fiber = parent.child; fiber; fiber = fiber.sibling) {
    const here = `${position}/${typeof fiber.type === 'string' ? fiber.type : ''}${fiber.key ?? ''}`;
    if (COMPONENT_TAGS.has(fiber.tag)) found.push(describe(fiber, here, provided));
    else if (fiber.child) for (const below of componentsBelow(fiber, here, provided)) found.push(below);
  }
  return found;
}

function describe(fiber: Fiber, position: string, provided: unknown[]): ReactComponent {
  const { tag, alternate } = fiber;
  const instance = instances.get(fiber) ?? (alternate && instances.get(alternate)) ?? {};
  instances.set(fiber, instance);
  // Before React 19, a provider is an object of its own that points to its context.
  const context = tag === TAGS.provider ? (Object(fiber.type)._context ?? fiber.type) : undefined;
  const definition = context ?? renderFunctionOf(fiber.type);
  const hooks = fiber._debugHookTypes ?? [];
  const used: unknown[] = [];
  for (let use = fiber.dependencies?.firstContext; use; use = use.next) used.push(use.context);
  return {
    instance,
    tag,
    definition,
    hooks,
    position,
    name: context ? `${context.displayName ?? 'Context'}.Provider` : nameOf(definition),
    hasState:
      tag === TAGS.class ? fiber.memoizedState !== null : hooks.some((hook) => STATE_HOOKS.test(hook)),
    contexts: used.length,
    contextsWithoutProvider: used.filter((each) => !provided.includes(each)).length,
    children: componentsBelow(fiber, '', context ? [...provided, context] : provided),
  };
}

function nameOf(definition: unknown): string {
  const { displayName, name } = Object(definition);
  return displayName ?? (isUnnamed(definition) ? 'an unnamed component' : name);
}

function whyRemounted(before: ReactComponent, after: ReactComponent): Remount {
  if (before.position !== after.position) return { reason: 'moved' };
  if (after.tag === TAGS.provider)
    return { reason: before.definition === after.definition ? 'moved' : 'context-created-again' };
  if (after.tag === TAGS.class) return { reason: 'class' };
  const [was, is] = [before.hooks.join(', '), after.hooks.join(', ')];
  if (was !== is) return { reason: 'hooks-changed', detail: `Its hooks were [${was}], and are now [${is}].` };
  // An inner function of `memo` or `forwardRef` needs no name.
  const needsName = after.tag === TAGS.function;
  if (needsName && !isComponent(after.definition)) return { reason: 'unnamed' };
  return { reason: before.definition === after.definition ? 'moved' : 'not-preserved' };
}
