// The types of `hotscope/testing`: the plugin for the runner's config, and the helpers for its tests.
export * from './browser.ts';
export * from './plugin.ts';
