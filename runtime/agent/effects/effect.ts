import type { SourceNames } from './source-names.ts';

/** Something that a module started. It must hold its subject weakly: watching keeps nothing alive. */
export interface Effect {
  /** Such as "listener". */
  kind: string;
  /** Such as "resize on window". */
  label: string;
  /** What another effect must share with this one to be the same thing over again, where the label does not say. */
  signature?(): string;
  /** Whether it is seen from inside a library, so that the stack starts with that library's frames. */
  seenInLibrary?: boolean;
  cleanup(names: SourceNames): Cleanup;
  isAlive(): boolean;
  /** Whether it is known to last, where it may as well go with its instance, as a listener on the instance's own target does. */
  lasts?(hindsight: Hindsight): boolean;
  /** Whether a live module has asked for this very thing too. */
  isNeeded?(): boolean;
  /** For a subscription: this was started while it was being made. */
  addPart?(part: Effect): void;
  stop(): void;
  /** Why `stop` would not end it, or would end more than it, as a sentence. */
  whyUnstoppable?(): string | undefined;
  /** The object that stands for it, such as a socket or a node. Handed on in `hot.data`, it is no leak. */
  subject?(): unknown;
  /** What it sits on, or for a node itself. What is inside a listed or a kept thing goes with that thing. */
  target?(): unknown;
}

/** How the module that started an effect can end it. */
export type Cleanup =
  /** `undo` is an expression, and `keep` shows the call with the names that it uses: `const timer = setInterval(…)`. */
  | { keep: string; undo: string }
  /** Where no expression is known to do it: what to do, in sentences, and any code that goes with that. */
  | { advice: string; code?: string };

/** What is known only after an effect has started. */
export interface Hindsight {
  /** Whether the module's own code made the call, and not a helper or a package. */
  ownCall: boolean;
  /** Whether the module's live instance has this object too. */
  isStillHeld(object: object | undefined): boolean;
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
