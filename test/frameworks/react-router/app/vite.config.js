import { reactRouter } from '@react-router/dev/vite';

export default {
  plugins: [reactRouter(), process.env.WITH_PLUGIN && (await import('hotscope/vite')).default()],
};
