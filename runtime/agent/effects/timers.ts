import { guard } from '../page/guard.ts';
import { afterCall, type Call, intercept } from '../page/intercept.ts';
import { captureStack } from '../stacks/capture-stack.ts';
import type { Effect } from './effect.ts';
import { bindScope, currentScope, type Scope, track } from './ownership.ts';

/** The longest round of different timers that is still seen as a loop. */
const LONGEST_LOOP = 8;

/** One line that sets a timer. It is the same effect each time a loop comes round to it. */
class Timer implements Effect {
  handle?: number;
  readonly keep: string;
  readonly undo: string;

  constructor(
    readonly kind: string,
    readonly label: string,
    private readonly api: TimerApi,
  ) {
    this.keep = `timer = ${api.set}(…)`;
    this.undo = `${api.clear}(timer)`;
  }

  isAlive(): boolean {
    return this.handle !== undefined && this.api.pending.has(this.handle);
  }

  stop(): void {
    if (this.handle !== undefined) window[this.api.clear](this.handle);
  }
}

interface TimerApi {
  set: 'setTimeout' | 'setInterval' | 'requestAnimationFrame' | 'requestIdleCallback';
  clear: 'clearTimeout' | 'clearInterval' | 'cancelAnimationFrame' | 'cancelIdleCallback';
  kind: string;
  label(delay: number): string;
  pending: Set<number>;
}

/** Follows modules into the callbacks that they schedule, and tracks intervals and timers that renew themselves. */
export function watchTimers(): void {
  // Timeouts and intervals share their ids, and either function clears both.
  const pending = new Set<number>();
  const apis: TimerApi[] = [
    {
      set: 'setInterval',
      clear: 'clearInterval',
      kind: 'interval',
      label: (ms) => `every ${ms} ms`,
      pending,
    },
    {
      set: 'setTimeout',
      clear: 'clearTimeout',
      kind: 'timeout',
      label: (ms) => `renews itself after ${ms} ms`,
      pending,
    },
    {
      set: 'requestAnimationFrame',
      clear: 'cancelAnimationFrame',
      kind: 'frame loop',
      label: () => 'on every frame',
      pending: new Set(),
    },
    {
      set: 'requestIdleCallback',
      clear: 'cancelIdleCallback',
      kind: 'idle loop',
      label: () => 'whenever the page is idle',
      pending: new Set(),
    },
  ];
  for (const api of apis) {
    intercept(window, api.set, (call) => schedule(api, call));
    afterCall(window, api.clear, (_, [handle]) => api.pending.delete(Number(handle)));
  }

  const carryScope = ({ args, proceed }: Call): unknown =>
    proceed(currentScope() ? args.map((arg) => bindScope(arg)) : args);
  intercept(window, 'queueMicrotask', carryScope);
  // `catch` and `finally` call this too. `await` does not, and nothing else can follow it soundly.
  intercept(Promise.prototype, 'then', carryScope);
}

function schedule(api: TimerApi, { args: [callback, ...rest], proceed, entry }: Call): unknown {
  const scope = currentScope();
  const plan =
    scope && typeof callback === 'function'
      ? guard(() => planTimer(api, scope, captureStack(entry), rest[0]))
      : undefined;
  if (!plan) return proceed();

  const repeats = api.set === 'setInterval';
  const run = bindScope(callback, plan.scope);
  const handle: number = proceed([
    function (this: unknown, ...args: unknown[]) {
      if (!repeats) api.pending.delete(handle);
      return Reflect.apply(run, this, args);
    },
    ...rest,
  ]);
  api.pending.add(handle);
  plan.timer.handle = handle;
  // A timeout that fires once ends by itself, so it counts only once it is known to set itself again.
  if (repeats || plan.renewed || isSetByItself(callback, plan.stack))
    guard(() => track(plan.timer, plan.stack));
  return handle;
}

interface Plan {
  timer: Timer;
  renewed: boolean;
  stack: string;
  /** For the callback. */
  scope: Scope;
}

function planTimer(api: TimerApi, outer: Scope, stack: string, delay: unknown): Plan {
  const line = callingLine(stack);
  const earlier = outer.timers?.get(line) as Timer | undefined;
  const label = api.label(typeof delay === 'number' ? Math.round(delay) : 0);
  // A line that sets two timers in one round has started two.
  const timer = earlier && !earlier.isAlive() ? earlier : new Timer(api.kind, label, api);
  const timers = new Map([...(outer.timers ?? [])].slice(1 - LONGEST_LOOP)).set(line, timer);
  return {
    timer,
    renewed: earlier !== undefined,
    stack,
    scope: { owner: outer.owner, scheduledAt: outer.scheduledAt ?? stack, timers },
  };
}

/** As in `function poll() { setTimeout(poll) }`, which shows a loop before its first round. */
function isSetByItself(callback: object, stack: string): boolean {
  const name: unknown = Object.getOwnPropertyDescriptor(callback, 'name')?.value;
  return Boolean(name) && /^\s*at (?:\S+\.)?(\S+) \(/.exec(stack.split('\n', 2)[1] ?? '')?.[1] === name;
}

/** The position in the first frame. The function's name is left out, as it varies with how the function was called. */
function callingLine(stack: string): string {
  return /[^\s(]+:\d+:\d+/.exec(stack)?.[0] ?? '';
}
