// The one-off messages inside the extension. All else goes through a port between the panel and a frame.

/** From the panel to each frame of its tab. Any answer shows that the content script is there. */
export const PROBE = 'hotscope:probe';
/** From a frame to whichever panel inspects its tab: it has a runtime, and would take a connection. */
export const PRESENT = 'hotscope:present';

/** From a frame to the worker: its count of errors has changed, or the frame has come or gone. */
export const ERRORS_CHANGED = 'hotscope:errors-changed';
/** From the worker to each frame of that tab. Those that have a runtime answer with a message of their own. */
export const RECOUNT = 'hotscope:recount';

export interface FrameErrors {
  errors: number;
}
