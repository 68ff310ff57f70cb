import { createVitePlugin } from './vite/plugin.ts';

/** Lets Hotscope inspect an app on Vite's dev server: `plugins: [hotscope()]`. It takes no part in a build. */
export default function hotscope(): { name: string } {
  return createVitePlugin();
}

// What `require()` returns. A config that was compiled to CommonJS looks for `default` on it.
const required = Object.assign(hotscope, { default: hotscope });
export { required as 'module.exports' };
