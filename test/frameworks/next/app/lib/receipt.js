export const receiptFor = (count) => `Paid for ${count}`;
