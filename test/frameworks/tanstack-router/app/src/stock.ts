export const stock = 'In stock mark-0';
