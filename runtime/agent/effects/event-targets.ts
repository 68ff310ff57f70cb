import type { Hindsight } from './effect.ts';
import { noteAttachment } from './usage.ts';

/** Targets that the page has one of, or that the browser keeps alive for as long as they have listeners. */
const LASTING_TARGETS = new Set(
  `Window MediaQueryList VisualViewport Screen ScreenOrientation Navigation Performance FontFaceSet CookieStore
  ServiceWorkerContainer MediaDevices NetworkInformation SpeechSynthesis PermissionStatus BatteryManager Clipboard
  VirtualKeyboard WindowControlsOverlay DevicePosture`.split(/\s+/),
);
const FIRED_ONCE_BY_LOAD = new Set(['load', 'DOMContentLoaded', 'readystatechange']);

export function isForPageLoad(target: object, type: string, capture: boolean): boolean {
  // The load of each image, script and frame passes the document on its way down, though not the window.
  const hearsOtherLoads = target === document && type === 'load' && capture;
  return (target === window || target === document) && FIRED_ONCE_BY_LOAD.has(type) && !hearsOtherLoads;
}

export function canStillFire(target: object | undefined, type: string, capture: boolean): boolean {
  if (!target) return false;
  if (isForPageLoad(target, type, capture)) return document.readyState !== 'complete';
  if (target instanceof Node) return target.isConnected;
  return !(target instanceof AbortSignal && target.aborted);
}

/**
 * Call it when the running module listens on `target`. Returns the test of whether that outlives the instance,
 * unless it is sure to: any other target may be the instance's own, and then both become garbage.
 */
export function noteListening(target: object): ((hindsight: Hindsight) => boolean) | undefined {
  const outlives = noteAttachment(target);
  const isLasting = target instanceof Node || LASTING_TARGETS.has(Reflect.get(target, Symbol.toStringTag));
  return isLasting ? undefined : outlives;
}
