import { trapAssignment } from '../../../agent/page/traps.ts';
import { captureStack } from '../../../agent/stacks/capture-stack.ts';

/** By the address of their client. A property can have only one trap, and a page several clients. */
const waiting = new Map<string, (context: object) => void>();
let untrap: (() => void) | undefined;

/** Tells of the first hot context that this client makes. Returns the call that ends the wait. */
export function onFirstContext(clientUrl: string, listener: (context: object) => void): () => void {
  if (waiting.size === 0)
    untrap = trapAssignment(Object.prototype, 'ownerPath', (_, made) => 'acceptDeps' in made && tell(made));
  waiting.set(clientUrl, listener);
  return () => stopWaiting(clientUrl);
}

function tell(context: object): void {
  const stack = captureStack();
  for (const [clientUrl, listener] of waiting) {
    if (!stack.includes(`${clientUrl}:`)) continue;
    stopWaiting(clientUrl);
    listener(context);
  }
}

function stopWaiting(clientUrl: string): void {
  if (waiting.delete(clientUrl) && waiting.size === 0) untrap?.();
}
