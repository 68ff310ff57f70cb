export const title = 'Shop mark-0';
