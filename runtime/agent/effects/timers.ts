import { guard } from '../page/guard.ts';
import { captureStack } from '../stacks/capture-stack.ts';
import type { Cleanup, Effect, Hindsight } from './effect.ts';
import { peek } from './object-walk.ts';
import { afterEnd, aroundStart, type StartingCall } from './outermost.ts';
import { bindScope, currentScope, type Scope, track } from './ownership.ts';
import type { SourceNames } from './source-names.ts';
import { TIMER_APIS, type TimerApi } from './timer-apis.ts';

/** The longest round of different timers that is still seen as a loop. */
const LONGEST_LOOP = 8;
/** The position in a frame. The function's name is left out, as it varies with how the function was called. */
const POSITIONS = /[^\s(]+:\d+:\d+/g;

/** The latest call that a timer's line has made. */
interface Round {
  handle: unknown;
  /** The way by which the line was reached. */
  path: string;
  /** That of the time: fake timers may have been installed or removed since. */
  clear: (handle: unknown) => void;
  /** False once the fake clock that has it is gone. */
  canFire(): boolean;
}

/** One line that sets a timer for one function. It is the same effect each time a loop comes round to it. */
class Timer implements Effect {
  readonly kind: string;
  private round?: Round;
  private cameRound = false;

  constructor(
    readonly label: string,
    private readonly api: TimerApi,
  ) {
    this.kind = api.kind;
  }

  begin(round: Round): void {
    this.cameRound ||= round.path === this.round?.path;
    this.round = round;
    this.api.pending.add(round.handle);
  }

  cleanup(names: SourceNames): Cleanup {
    const { set, clear, repeats } = this.api;
    const timer = names.call(set).result ?? names.unused('timer');
    return {
      keep: `${repeats ? 'const' : `let ${timer}; …`} ${timer} = ${set}(…)`,
      undo: `${clear}(${timer})`,
    };
  }

  isAlive(): boolean {
    return this.round !== undefined && this.api.pending.has(this.round.handle) && this.round.canFire();
  }

  /** A helper such as `delay()` sets all its timers on one line, and two calls of it in a row are no loop. */
  lasts({ ownCall }: Hindsight): boolean {
    return this.api.repeats || ownCall || this.cameRound;
  }

  stop(): void {
    this.round?.clear(this.round.handle);
  }
}

/** Follows modules into the callbacks that they schedule, and tracks intervals and timers that renew themselves. */
export function watchTimers(): void {
  for (const api of TIMER_APIS) {
    aroundStart(
      () => window,
      api.set,
      (call) => schedule(api, call),
    );
    afterEnd(
      () => window,
      api.clear,
      (_, [handle]) => api.pending.delete(typeof handle === 'string' ? Number(handle) : handle),
    );
  }

  // A library's own queue, which runs everybody's callbacks, uses the copy that it took.
  const carryScope = ({ args, proceed, isOutermost }: StartingCall): unknown =>
    proceed(currentScope() && isOutermost() ? args.map((arg) => bindScope(arg)) : args);
  const nativePromise = Promise.prototype;
  aroundStart(() => window, 'queueMicrotask', carryScope);
  aroundStart(() => Reflect.get(window, 'Scheduler')?.prototype, 'postTask', carryScope);
  // `catch` and `finally` call this too. `await` does not, and nothing else can follow it soundly.
  aroundStart(() => nativePromise, 'then', carryScope);
  aroundStart(
    () => (Promise.prototype === nativePromise ? undefined : Promise.prototype),
    'then',
    carryScope,
  );
}

function schedule(api: TimerApi, call: StartingCall): unknown {
  const [callback, ...rest] = call.args;
  const scope = currentScope();
  const plan = scope && guard(() => planTimer(api, scope, captureStack(call.entry), callback, rest[0]));
  if (!plan) return call.proceed();

  const run = bindScope(callback, plan.scope);
  const fire = function (this: unknown, ...args: unknown[]): unknown {
    if (!api.repeats) api.pending.delete(handle);
    return Reflect.apply(run, this, args);
  };
  const handle: unknown = call.proceed(typeof callback === 'function' ? [fire, ...rest] : call.args);
  // A timeout that is given code as text can neither be followed nor be seen to fire.
  if (!api.repeats && typeof callback !== 'function') return handle;
  guard(() => {
    const { timer, stack, renewed } = plan;
    timer.begin({
      handle,
      path: String(stack.match(POSITIONS)),
      clear: Reflect.get(window, api.clear).bind(window),
      canFire: call.reachedBrowser() ? always : call.isOutermost,
    });
    // A timeout that fires once ends by itself, so it counts only once it is known to set itself again.
    if (api.repeats || renewed || isSetByItself(callback, stack)) track(timer, stack);
  });
  return handle;
}

const always = (): boolean => true;

interface Plan {
  timer: Timer;
  renewed: boolean;
  stack: string;
  /** For the callback. */
  scope: Scope;
}

function planTimer(api: TimerApi, outer: Scope, stack: string, callback: unknown, delay: unknown): Plan {
  const key = `${stack.match(POSITIONS)?.[0]} ${codeOf(callback) ?? stack}`;
  const earlier = outer.timers?.get(key) as Timer | undefined;
  // A line that sets two timers in one round has started two.
  const timer = earlier && !earlier.isAlive() ? earlier : new Timer(api.label(delay), api);
  const timers = new Map([...(outer.timers ?? [])].slice(1 - LONGEST_LOOP)).set(key, timer);
  return {
    timer,
    renewed: earlier !== undefined,
    stack,
    scope: { ...outer, scheduledAt: outer.scheduledAt ?? stack, timers },
  };
}

/** Undefined where the text does not tell functions apart, as with a promise's `resolve`. */
function codeOf(callback: unknown): string | undefined {
  const code = typeof callback === 'function' ? Function.prototype.toString.call(callback) : undefined;
  return code?.endsWith('[native code] }') ? undefined : code;
}

/** As in `function poll() { setTimeout(poll) }`, which shows a loop before its first round. */
function isSetByItself(callback: object, stack: string): boolean {
  const name = peek(callback, 'name');
  return Boolean(name) && /^\s*at (?:\S+\.)?(\S+) \(/.exec(stack.split('\n', 2)[1] ?? '')?.[1] === name;
}
