export const useBasket = () => ({ count: useState('count', () => 0), label: 'Items mark-0' });
