// Taken before the app runs. Its tests may fake the clock or the network, and `import()` must go on working.
export const { setTimeout, clearTimeout, queueMicrotask, fetch } = globalThis;
