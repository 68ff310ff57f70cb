/** Something that a module started. It must hold its subject weakly: watching keeps nothing alive. */
export interface Effect {
  /** Such as "listener". */
  kind: string;
  /** Such as "resize on window". */
  label: string;
  /** The expression that undoes it, for the suggested dispose code. */
  undo: string;
  /** How the module can keep what `undo` refers to, such as `const timer = setInterval(…)`. */
  keep?: string;
  isAlive(): boolean;
  stop(): void;
  /** The object that stands for it, such as a socket or a node. Handed on in `hot.data`, it is no leak. */
  subject?(): unknown;
  /** What it sits on, or for a node itself. What is inside a listed or a kept thing goes with that thing. */
  target?(): unknown;
}

/** Makes text safe to put into suggested code, also inside a line comment. */
export function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
}

export function describeTarget(target: object): string {
  if (target === window) return 'window';
  if (target === document) return 'document';
  if (target instanceof Element) {
    const [firstClass] = target.classList;
    return `<${target.localName}${target.id ? `#${target.id}` : firstClass ? `.${firstClass}` : ''}>`;
  }
  return target instanceof Node
    ? target.nodeName
    : (Object.getPrototypeOf(target)?.constructor?.name ?? 'an object');
}
