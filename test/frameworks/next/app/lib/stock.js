export const loadStock = async () => [{ name: 'Rice mark-0', price: 2 }];
