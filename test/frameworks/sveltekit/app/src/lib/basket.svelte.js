/* global $state */
export const basket = $state({ count: 0, label: 'Items mark-0' });
