import { pluginReact } from '@rsbuild/plugin-react';

const plugins = process.env.WITH_PLUGIN ? [new (await import('hotscope/rspack')).HotscopePlugin()] : [];

export default { plugins: [pluginReact()], tools: { rspack: { plugins } } };
