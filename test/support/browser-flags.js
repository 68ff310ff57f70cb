/** Spares the tests' browsers work that no test looks at: an emulated GPU, and a renderer started in advance. */
export const LEAN_FLAGS = [
  '--disable-gpu',
  '--disable-software-rasterizer',
  '--disable-features=SpareRendererForSitePerProcess',
];

/**
 * Also halves the cost of a navigation, by keeping the frame and dropping the page that is left.
 * Not for the extension, whose ports must cope with the way in which Chrome really navigates.
 */
export const PAGE_FLAGS = [
  ...LEAN_FLAGS,
  '--disable-features=BackForwardCache,RenderDocument,ProactivelySwapBrowsingInstance',
];

/** For apps on other people's frameworks. */
export const LOOPBACK_ONLY = [
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];
