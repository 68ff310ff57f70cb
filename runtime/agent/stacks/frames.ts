import type { CodeLocation } from '../../model/records/code-location.ts';

export interface Frame {
  functionName: string;
  location: CodeLocation;
  /** The text of its file, if the source map has that. */
  source?: string;
}

/** A part of a file, such as `/App.vue?vue&type=script` or `/a.js (ssr)`, has the lines of that file. */
export function isInModule({ file }: CodeLocation, module: string | undefined): boolean {
  return file === module || file === module?.replace(/\?.*| \([^/]*\)$/, '');
}

/** The line that a developer wants to see: in `module` if the stack passes through it, else in the app's own code. */
export function bestLocation(frames: Frame[], module?: string): CodeLocation | null {
  const locations = frames.map(({ location }) => location);
  const best =
    locations.find((location) => isInModule(location, module)) ??
    locations.find(({ file }) => !file.includes('/node_modules/'));
  return best ?? locations[0] ?? null;
}

/** The frames that `module` called into; all of them if the stack does not pass through it. */
export function framesAbove(frames: Frame[], module: string): Frame[] {
  const outermost = frames.findLastIndex(({ location }) => isInModule(location, module));
  return outermost === -1 ? frames : frames.slice(0, outermost);
}
