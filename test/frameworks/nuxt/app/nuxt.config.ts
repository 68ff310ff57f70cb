export default defineNuxtConfig({
  compatibilityDate: '2026-01-01',
  css: ['~/assets/main.css'],
  devtools: { enabled: false },
  telemetry: false,
  app: { head: { link: [{ rel: 'icon', href: 'data:,' }] } },
  vite: { plugins: process.env.WITH_PLUGIN ? [(await import('hotscope/vite')).default()] : [] },
});
