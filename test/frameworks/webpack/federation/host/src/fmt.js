export const fmt = (name) => `${name} mark-0`;
