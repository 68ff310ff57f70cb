import { UserError } from '../user-error.ts';

export function parsePort(value: unknown): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= 65535) return value;
  throw new UserError(`--port needs a whole number from 0 to 65535, not "${value}".`);
}

/** Takes an address as people type it, with or without its scheme. */
export function parseUrl(value: unknown): string {
  const text = String(value);
  const address = /^[a-z][\w+.-]*:(?!\d)/i.test(text) ? text : `http://${text}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address).href;
  throw new UserError(`"${text}" is not a web address. Try one like http://localhost:3000.`);
}
