/** Spares the tests' browsers work that no test looks at: an emulated GPU, and a renderer started in advance. */
export const TEST_FLAGS = [
  '--disable-gpu',
  '--disable-software-rasterizer',
  '--disable-features=SpareRendererForSitePerProcess',
];
