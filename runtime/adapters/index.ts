import type { Detector } from '../agent/adapter.ts';
import { createAngularDetector } from './angular/detector.ts';
import { hotscopeDetector } from './hotscope/detector.ts';
import { meteorDetector } from './meteor/detector.ts';
import { createNativeDetector } from './native/detector.ts';
import { createRolldownDetector } from './rolldown/detector.ts';
import { createTurbopackDetector } from './turbopack/detector.ts';
import { createViteDetector } from './vite/detector.ts';
import { createWebpackDetector } from './webpack/detector.ts';

export const DETECTORS: Detector[] = [
  hotscopeDetector,
  meteorDetector,
  // These two have Vite's client too, and come first so that they get the id "vite".
  createAngularDetector(),
  createRolldownDetector(),
  createViteDetector(),
  createWebpackDetector(),
  createTurbopackDetector(),
  createNativeDetector(),
];
