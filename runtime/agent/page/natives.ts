/** The built-ins as they were before the app, its fake timers or our own watching could replace them. */
export const natives = {
  setTimeout: setTimeout.bind(globalThis),
  clearTimeout: clearTimeout.bind(globalThis),
  queueMicrotask: queueMicrotask.bind(globalThis),
  fetch: fetch.bind(globalThis),
  epochNow: Date.now,
  now: performance.now.bind(performance),
  addEventListener: EventTarget.prototype.addEventListener,
  removeEventListener: EventTarget.prototype.removeEventListener,
  dispatchEvent: EventTarget.prototype.dispatchEvent,
};

export function pause(delay: number): Promise<void> {
  return new Promise((resolve) => natives.setTimeout(resolve, delay));
}

export function listen(target: EventTarget, type: string, listener: (event: Event) => void): void {
  natives.addEventListener.call(target, type, listener);
}
