/** As a module's `policySetBy` names it. */
export const FAST_REFRESH = 'React Fast Refresh';

/** Its runtime is one of the page's modules, under every bundler. */
export const REFRESH_RUNTIME = /react-(fast-)?refresh/;
