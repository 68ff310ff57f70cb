import { sveltekit } from '@sveltejs/kit/vite';

export default {
  plugins: [sveltekit(), process.env.WITH_PLUGIN && (await import('hotscope/vite')).default()],
};
