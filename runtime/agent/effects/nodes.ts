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
    intercept(Node.prototype, name, insertingInto(itself, name));
  for (const { prototype } of [Element, Document, DocumentFragment]) {
    for (const name of CHILD_METHODS) intercept(prototype, name, insertingInto(itself, name));
  }
  for (const { prototype } of [Element, CharacterData]) {
    for (const name of SIBLING_METHODS)
      intercept(
        prototype,
        name,
        insertingInto(({ self }) => self.parentNode, name),
      );
  }
  const adjacentParent = ({ self, args: [position] }: Call): Node | null =>
    /^(beforebegin|afterend)$/i.test(position) ? self.parentNode : self;
  for (const name of ADJACENT_METHODS)
    intercept(Element.prototype, name, insertingInto(adjacentParent, name));
  intercept(Range.prototype, 'insertNode', insertingInto(rangeParent, 'insertNode'));

  // These run the callbacks of custom elements, and what those start is the element's to stop.
  const unowned = ({ proceed }: Call): unknown => runInScope(undefined, proceed);
  intercept(CustomElementRegistry.prototype, 'define', unowned);
  intercept(Document.prototype, 'createElement', unowned);
}

function itself({ self }: Call): Node {
  return self;
}

function rangeParent({ self: { startContainer } }: Call): Node | null {
  return startContainer instanceof Text ? startContainer.parentNode : startContainer;
}

function insertingInto(parentOf: (call: Call) => Node | null, method: string): (call: Call) => unknown {
  return (call) => {
    const owner = currentScope()?.owner;
    const finish = owner && guard(() => watchInsertion(parentOf(call), call.args, owner, method));
    const result = runInScope(undefined, call.proceed);
    if (finish) guard(finish);
    return result;
  };
}

/** An observer tells exactly which nodes arrive, whether they were given as nodes, as a fragment or as text. */
function watchInsertion(
  parent: Node | null,
  args: unknown[],
  owner: Owner,
  method: string,
): (() => void) | undefined {
  if (!(parent instanceof Node) || !parent.isConnected) return undefined;
  // Moving what the page had anyway adds nothing to it.
  const moved = args.filter((arg) => arg instanceof Node && arg.isConnected && !insertedBy.has(arg));
  const observer = new MutationObserver(() => observer.disconnect());
  runInScope(undefined, () => observer.observe(parent, { childList: true }));
  return () => {
    const added = observer.takeRecords().flatMap((record) => [...record.addedNodes]);
    observer.disconnect();
    // A range splits the text that it starts in.
    const isNew = (node: Node): boolean =>
      !moved.includes(node) && (method !== 'insertNode' || node instanceof Element);
    for (const node of added.filter(isNew).filter(isVisible)) {
      const label = `${describeTarget(node)} in ${describeTarget(parent)}`;
      const insertion = { method, argument: args.indexOf(node) };
      adopt(node, owner, toEffect(new WeakRef(node as ChildNode), label, insertion));
    }
  };
}

function isVisible(node: Node): boolean {
  return node instanceof Element || (node instanceof Text && node.data.trim() !== '');
}

function adopt(node: Node, owner: Owner, effect: Effect): void {
  const previous = insertedBy.get(node);
  previous?.owner.deref()?.abandon(previous.effect);
  insertedBy.set(node, { owner: new WeakRef(owner), effect });
  track(effect);
}

function signatureOf(node: Node | undefined, label: string): string {
  // Libraries add one of these for each rule or address, and count on finding it there again.
  if (node instanceof Element && node.matches('style, link, script')) return node.outerHTML;
  // An id that a library makes up differs each time.
  return label.replace(/#[^>]*/g, '');
}

function toEffect(
  node: WeakRef<ChildNode>,
  label: string,
  { method, argument }: { method: string; argument: number },
): Effect {
  return {
    kind: 'node',
    label,
    signature: () => signatureOf(node.deref(), label),
    cleanup(names) {
      const { args, result } = names.call(method);
      const kept = args[argument] ?? (argument === -1 ? undefined : result) ?? names.unused('node');
      return { keep: `const ${kept} = document.createElement(…)`, undo: `${kept}.remove()` };
    },
    isAlive: () => node.deref()?.isConnected === true,
    stop: () => node.deref()?.remove(),
    whyUnstoppable() {
      const guest = liveOwnerInside(node.deref());
      return guest && `Removing it would also remove what ${guest.module} has put inside it.`;
    },
    subject: () => node.deref(),
    target: () => node.deref(),
  };
}

function liveOwnerInside(node: Node | undefined): Owner | undefined {
  if (!(node instanceof Element)) return undefined;
  const own = insertedBy.get(node)?.owner.deref();
  return [...node.querySelectorAll('*')]
    .map((inner) => insertedBy.get(inner)?.owner.deref())
    .find((owner) => owner !== own && owner?.disposed === false);
}
