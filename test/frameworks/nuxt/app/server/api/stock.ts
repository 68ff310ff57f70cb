export default defineEventHandler(() => 'In stock mark-0');
