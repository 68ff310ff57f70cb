export const title = 'Poems mark-0';
