import { UserError } from '../common/node/user-error.ts';

export function parsePort(value: unknown): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= 65535) return value;
  throw new UserError(`--port needs a whole number from 0 to 65535, not "${value}".`);
}

/** Takes an address as people type it, with or without its scheme, or a port alone. */
export function parseUrl(value: unknown): string {
  // As a host, a number would be read as an IP address.
  const text = String(value).replace(/^:?(?=\d+($|[/?#]))/, 'localhost:');
  const address = /^[a-z][\w+.-]*:(?!\d)/i.test(text) ? text : `http://${text}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address).href;
  throw new UserError(`"${value}" is not a web address. Try one like http://localhost:3000.`);
}

/** Takes 80, 80% or 0.8, and returns a share from 0 to 1. */
export function parseShare(value: unknown): number {
  const [, digits, sign] = /^(\d*\.?\d+)(%?)$/.exec(String(value)) ?? [];
  const number = Number(digits);
  if (!(number <= 100)) throw new UserError(`--min-hot needs a percentage from 0 to 100, not "${value}".`);
  return number < 1 && !sign ? number : number / 100;
}

export function parseText(flag: string, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'string' || typeof value === 'number') return String(value);
  throw new UserError(`${flag} needs one value.`);
}

/** Returns a URL path with a slash at both ends. */
export function parseBase(value: unknown): string | undefined {
  const text = parseText('--base', value);
  if (text === undefined) return undefined;
  if (/^\/(?!\/)[^?#]*$/.test(text)) return new URL(text.replace(/\/?$/, '/'), 'http://localhost').pathname;
  throw new UserError(`--base needs a path that starts with a slash, such as /myapp/, not "${text}".`);
}
