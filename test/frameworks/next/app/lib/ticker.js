export const zone = 'UTC';

if (typeof window !== 'undefined') window.addEventListener('resize', () => {});
