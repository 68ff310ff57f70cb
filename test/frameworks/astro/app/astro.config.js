import react from '@astrojs/react';

export default {
  integrations: [react()],
  vite: { plugins: [process.env.WITH_PLUGIN && (await import('hotscope/vite')).default()] },
};
