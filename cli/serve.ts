import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { baseOf } from '../bundler/build/adapt-page.ts';
import { createHandler } from '../bundler/build/handler.ts';
import { requireBuild } from '../bundler/build/output.ts';
import { PAGE_FILE } from '../bundler/files/app-folder.ts';
import { listenOnLoopback } from '../bundler/http/listen.ts';
import { paint, printable } from '../common/node/terminal.ts';

export async function serve(folder: string, port: number): Promise<void> {
  requireBuild(resolve(folder));
  const base = baseOf(readFileSync(join(folder, PAGE_FILE), 'utf8'));
  const origin = await listenOnLoopback(createServer(createHandler(folder, { base: unescape(base) })), port);
  console.log(`Serving ${printable(resolve(folder))} at ${paint('cyan', new URL(base, origin).href)}`);
}
