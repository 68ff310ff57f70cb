/** Rises when a bundler's plugin and its adapter stop understanding each other. */
export const PLUGIN_PROTOCOL = 1;

/** What the code of every plugin announces in the page. */
export interface PluginHandle {
  protocol: number;
  kind: 'vite' | 'webpack' | 'rspack';
  /** For people, such as "Vite 8.0.0". */
  label: string;
  /** Set once the app has started, so an agent that finds it set has missed that. */
  late?: boolean;
}
