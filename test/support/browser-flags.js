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
