export const load = () => ({ stock: 'In stock mark-0' });
