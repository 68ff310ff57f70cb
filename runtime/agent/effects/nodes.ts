import { guard } from '../page/guard.ts';
import { type Call, intercept } from '../page/intercept.ts';
import { describeTarget, type Effect } from './effect.ts';
import { currentScope, type Owner, runInScope, track } from './ownership.ts';

const SIBLING_METHODS = ['before', 'after', 'replaceWith'];
const CHILD_METHODS = ['append', 'prepend', 'replaceChildren'];
const ADJACENT_METHODS = ['insertAdjacentElement', 'insertAdjacentHTML', 'insertAdjacentText'];

/** Who put each tracked node into the document last. A node that a later instance puts back is that one's. */
const insertedBy = new WeakMap<Node, { owner: WeakRef<Owner>; effect: Effect }>();

/** Tracks nodes that modules put into the document. */
export function watchNodes(): void {
  for (const name of ['appendChild', 'insertBefore', 'replaceChild'])
    intercept(Node.prototype, name, insertingInto(itself));
  for (const { prototype } of [Element, Document, DocumentFragment]) {
    for (const name of CHILD_METHODS) intercept(prototype, name, insertingInto(itself));
  }
  for (const { prototype } of [Element, CharacterData]) {
    for (const name of SIBLING_METHODS)
      intercept(
        prototype,
        name,
        insertingInto(({ self }) => self.parentNode),
      );
  }
  const adjacentParent = ({ self, args: [position] }: Call): Node | null =>
    /^(beforebegin|afterend)$/i.test(position) ? self.parentNode : self;
  for (const name of ADJACENT_METHODS) intercept(Element.prototype, name, insertingInto(adjacentParent));

  // These run the callbacks of custom elements, and what those start is the element's to stop.
  const unowned = ({ proceed }: Call): unknown => runInScope(undefined, proceed);
  intercept(CustomElementRegistry.prototype, 'define', unowned);
  intercept(Document.prototype, 'createElement', unowned);
}

function itself({ self }: Call): Node {
  return self;
}

function insertingInto(parentOf: (call: Call) => Node | null): (call: Call) => unknown {
  return (call) => {
    const owner = currentScope()?.owner;
    const finish = owner && guard(() => watchInsertion(parentOf(call), call.args, owner));
    const result = runInScope(undefined, call.proceed);
    if (finish) guard(finish);
    return result;
  };
}

/** An observer tells exactly which nodes arrive, whether they were given as nodes, as a fragment or as text. */
function watchInsertion(parent: Node | null, args: unknown[], owner: Owner): (() => void) | undefined {
  if (!(parent instanceof Node) || !parent.isConnected) return undefined;
  // Moving what the page had anyway adds nothing to it.
  const moved = args.filter((arg) => arg instanceof Node && arg.isConnected && !insertedBy.has(arg));
  const observer = new MutationObserver(() => observer.disconnect());
  runInScope(undefined, () => observer.observe(parent, { childList: true }));
  return () => {
    const added = observer.takeRecords().flatMap((record) => [...record.addedNodes]);
    observer.disconnect();
    for (const node of added) if (!moved.includes(node) && isVisible(node)) adopt(node, parent, owner);
  };
}

function isVisible(node: Node): boolean {
  return node instanceof Element || (node instanceof Text && node.data.trim() !== '');
}

function adopt(node: Node, parent: Node, owner: Owner): void {
  const previous = insertedBy.get(node);
  previous?.owner.deref()?.abandon(previous.effect);
  const effect = toEffect(
    new WeakRef(node as ChildNode),
    `${describeTarget(node)} in ${describeTarget(parent)}`,
  );
  insertedBy.set(node, { owner: new WeakRef(owner), effect });
  track(effect);
}

function toEffect(node: WeakRef<ChildNode>, label: string): Effect {
  return {
    kind: 'node',
    label,
    keep: 'const node = document.createElement(…)',
    undo: 'node.remove()',
    isAlive: () => node.deref()?.isConnected === true,
    stop: () => node.deref()?.remove(),
    subject: () => node.deref(),
    target: () => node.deref(),
  };
}
