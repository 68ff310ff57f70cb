// The types of `hotscope/testing`: the plugin for the runner's config, and the helpers for its tests.
export * from './browser/index.ts';
export * from './node/plugin.ts';
