export const price = (amount: number) => `${amount} € mark-0`;
