import type { Detector } from '../agent/adapter.ts';
import { hotscopeDetector } from './hotscope/detector.ts';

export const DETECTORS: Detector[] = [hotscopeDetector];
