import { blaze } from './blaze.ts';
import { react } from './react.ts';
import { svelte } from './svelte.ts';
import type { UiLibrary } from './ui-library.ts';
import { vue } from './vue.ts';

export const UI_LIBRARIES: UiLibrary[] = [react, vue, svelte, blaze];
