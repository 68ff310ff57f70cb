import tailwind from '@tailwindcss/vite';
import react from '@vitejs/plugin-react';

export default {
  cacheDir: '.cache',
  experimental: { bundledDev: Boolean(process.env.BUNDLED) },
  plugins: [react(), tailwind(), process.env.WITH_PLUGIN && (await import('hotscope/vite')).default()],
};
