import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, dirname } from 'node:path';
import sirv from 'sirv';

const TYPES = {
  html: 'text/html',
  script: 'text/javascript',
  css: 'text/css',
  json: 'application/json',
  text: 'text/plain',
};

export function respond(
  response: ServerResponse,
  type: keyof typeof TYPES,
  body: string,
  status = 200,
): void {
  const bytes = Buffer.from(body);
  response.writeHead(status, {
    'Content-Type': `${TYPES[type]}; charset=utf-8`,
    'Content-Length': bytes.length,
    'X-Content-Type-Options': 'nosniff',
    'Cache-Control': response.getHeader('Cache-Control') ?? 'no-store',
  });
  response.end(bytes);
}

export function refuse(response: ServerResponse, status: number, reason: string): void {
  respond(response, 'text', reason, status);
}

/** Sends a file that the caller has decided may be sent, with its type, and in ranges if asked. */
export function respondWithFile(
  request: IncomingMessage,
  response: ServerResponse,
  file: string,
  caching = 'no-cache',
): void {
  request.url = `/${encodeURI(basename(file))}`;
  const setHeaders = (sent: ServerResponse): unknown => sent.setHeader('Cache-Control', caching);
  sirv(dirname(file), { dev: true, etag: true, extensions: [], setHeaders })(request, response);
}
