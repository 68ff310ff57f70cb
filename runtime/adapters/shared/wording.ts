// What more than one adapter says.

/** Who asked for a module that the user has prefetched. */
export const PREFETCHER = 'Hotscope';

export const ARRIVED_LATE =
  'Hotscope arrived after the app had started. Reload the page to record from the start.';

export const OTHER_RELEASE =
  "This app's hotscope package and the extension are of different releases. Update the older one.";

export const IN_PRODUCTION = 'This is a production build, which has no hot module replacement.';

export const HMR_IS_OFF = "Hot module replacement is off in this app's dev server.";

export function invalidatedWarning(message?: string): string {
  const said = message ? ` (“${message}”)` : '';
  return `It called invalidate() in its last update${said}. A save may travel further than predicted.`;
}
