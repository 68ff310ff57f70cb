export * from './format.js';
export { default as labels } from './labels.json';

export const MOST_ITEMS = 10;
