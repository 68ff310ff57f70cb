// The two one-off messages inside the extension. All else goes through a port between the panel and a frame.

/** From the panel to each frame of its tab. Any answer shows that the content script is there. */
export const PROBE = 'hotscope:probe';
/** From a frame to whichever panel inspects its tab: it has a runtime, and would take a connection. */
export const PRESENT = 'hotscope:present';
