export const price = (amount) => `${amount} € mark-0`;
