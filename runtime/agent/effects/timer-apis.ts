import { isObject } from './object-walk.ts';

/** A pair of built-ins, one that schedules a callback and one that cancels it by its handle. */
export interface TimerApi {
  set: string;
  clear: string;
  repeats: boolean;
  kind: string;
  /** `delay` is the argument after the callback. */
  label(delay: unknown): string;
  /** The handles that modules have set and that may still fire. Functions that clear each other's share it. */
  pending: Set<unknown>;
}

const timeouts = { pending: new Set() };
const frames = {
  pending: new Set(),
  repeats: false,
  kind: 'frame loop',
  label: () => 'on every frame',
};

export const TIMER_APIS: TimerApi[] = [
  {
    ...timeouts,
    set: 'setInterval',
    clear: 'clearInterval',
    repeats: true,
    kind: 'interval',
    label: (delay) => (isObject(delay) ? 'again and again' : `every ${millisecondsOf(delay)} ms`),
  },
  {
    ...timeouts,
    set: 'setTimeout',
    clear: 'clearTimeout',
    repeats: false,
    kind: 'timeout',
    label: (delay) => (isObject(delay) ? 'renews itself' : `renews itself after ${millisecondsOf(delay)} ms`),
  },
  { ...frames, set: 'requestAnimationFrame', clear: 'cancelAnimationFrame' },
  { ...frames, set: 'webkitRequestAnimationFrame', clear: 'webkitCancelAnimationFrame' },
  {
    pending: new Set(),
    set: 'requestIdleCallback',
    clear: 'cancelIdleCallback',
    repeats: false,
    kind: 'idle loop',
    label: () => 'whenever the page is idle',
  },
];

/** As the browser reads a delay: as a 32-bit integer. It is not for an object, whose `valueOf` would run once more. */
function millisecondsOf(delay: unknown): number {
  return Math.max(0, Number(delay) | 0);
}
