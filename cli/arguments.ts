import { UserError } from '../common/node/user-error.ts';

const USUAL_DEBUGGING_PORT = 9222;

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

/** Takes a port, or an address on this computer. Whoever can reach that address controls the browser. */
export function parseDebuggingAddress(value: unknown): URL | undefined {
  if (value === undefined) return undefined;
  const text = String(value === true ? USUAL_DEBUGGING_PORT : value).replace(/^:?(?=\d+$)/, '127.0.0.1:');
  const address = text.includes('://') ? text : `http://${text}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^(http|ws):$/.test(url.protocol) || url.port === '')
    throw new UserError(`--connect needs a port, or an address like 127.0.0.1:9222, not "${value}".`);
  if (!/^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname))
    throw new UserError(
      `--connect works only with a Chrome on this computer, and ${url.hostname} is not loopback.`,
    );
  return url;
}

/** Takes 80, 80% or 0.8, and returns a share from 0 to 1. */
export function parseShare(value: unknown, flag = '--min-hot'): number {
  const [, digits, sign] = /^(\d*\.?\d+)(%?)$/.exec(String(value)) ?? [];
  const number = Number(digits);
  if (!(number <= 100)) throw new UserError(`${flag} needs a percentage from 0 to 100, not "${value}".`);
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
