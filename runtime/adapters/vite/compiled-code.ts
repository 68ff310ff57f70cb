import { FAST_REFRESH } from '../../model/fast-refresh.ts';

// What the code that Vite serves says of the plugins that made it.

export const STYLESHEET = /\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss)($|\?)/;

const REFRESH_CHECK =
  /(?<!function )\bvalidateRefreshBoundaryAndEnqueueUpdate\)?\(\s*("(?:[^"\\]|\\.)*")?[\w\s,]*(\[[^\]]*\])?/;

/** How React Fast Refresh checks a module's exports. */
export interface RefreshCheck {
  /** What it calls the module. */
  id?: string;
  /** The exports that a router has it leave out. */
  ignored: string[];
}

export function refreshCheckIn(code: string): RefreshCheck | undefined {
  const [found, id, ignored = ''] = REFRESH_CHECK.exec(code) ?? [];
  return found === undefined
    ? undefined
    : { id: id && JSON.parse(id), ignored: ignored.match(/[\w$]+/g) ?? [] };
}

export function whoAccepts(code: string): string | null {
  if (code.includes('RefreshRuntime.')) return FAST_REFRESH;
  if (code.includes('__VUE_HMR_RUNTIME__')) return 'Vue';
  if (code.includes('$.hmr(')) return 'Svelte';
  return code.includes('__vite__updateStyle') ? 'Vite' : null;
}

/** The CSS that a stylesheet's module puts into the page. */
export function stylesInModule(code: string): string | undefined {
  const literal = /^const __vite__css = (".*");?$/m.exec(code)?.[1];
  return literal && JSON.parse(literal).replace(/\n\/\*# sourceMappingURL=.*/, '');
}
