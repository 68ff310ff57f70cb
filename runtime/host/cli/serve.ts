import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { createHandler } from '../build/handler.ts';
import { listenOnLoopback } from '../http/listen.ts';
import { paint, printable } from '../terminal.ts';

export async function serve(folder: string, port: number): Promise<void> {
  const url = await listenOnLoopback(createServer(createHandler(folder)), port);
  console.log(`Serving ${printable(resolve(folder))} at ${paint('cyan', url)}`);
}
