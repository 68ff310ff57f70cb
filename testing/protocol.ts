import type { CompileProblem } from '../runtime/modules/wire.ts';

// What the helpers in the browser ask of the plugin, each as a POST of JSON to `CONTROL_PATH`.

export const TESTING_PATH = '/@hotscope-testing/';
export const CONTROL_PATH = `${TESTING_PATH}control`;

export interface LoadOptions {
  /** The app's folder, relative to the plugin's `root`. */
  root?: string;
  /** The id of the module to start. Without it, the app's own index.html is loaded. */
  entry?: string;
  /** What the body holds before `entry` runs. */
  html?: string;
}

/** `app` is the URL path at which an open app is served. */
export interface Calls {
  open(options: LoadOptions): { app: string; problems: CompileProblem[] };
  read(call: { app: string; id: string }): { source: string };
  replace(call: { app: string; id: string; source: string }): {
    changed: boolean;
    problems: CompileProblem[];
  };
  close(call: { app: string }): object;
}
