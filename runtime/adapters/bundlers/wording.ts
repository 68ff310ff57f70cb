export const FAST_REFRESH = 'React Fast Refresh';

export const HMR_IS_OFF = "Hot module replacement is off in this app's dev server.";

export const HANDLER_IS_GONE = 'That handler is no longer pending.';

export const SERVER_RESTARTED =
  'The dev server was restarted, so it has no update from the code in this page.';

export function gaveUpWarning(message?: string): string {
  const said = message ? ` (“${message}”)` : '';
  return `It gave its last update up with invalidate()${said}. A save may travel further than predicted.`;
}
