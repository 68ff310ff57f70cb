export const fmt = (amount) => `${amount} € mark-0`;
