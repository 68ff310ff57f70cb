import type { Detector } from '../agent/adapter.ts';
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
  // Before Vite's, which would take a page that also loads /@vite/client for one that it does not understand.
  createRolldownDetector(),
  createViteDetector(),
  createWebpackDetector(),
  createTurbopackDetector(),
  createNativeDetector(),
];
