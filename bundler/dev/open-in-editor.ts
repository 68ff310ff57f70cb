import { statSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { isPackageFile } from '../files/resolver.ts';
import { refuse } from '../http/respond.ts';
import type { LiveApp } from './live-app.ts';

/** It takes a POST alone: the guard lets another site navigate here, and a navigation is a GET. */
export const EDITOR_PATH = '/@hotscope/open-in-editor';

const POSITION = /^[1-9]\d{0,8}$/;
const NO_EDITOR =
  'No editor could be started. Set LAUNCH_EDITOR to its command, such as "code", and start the server again.';

/** Opens the file of one of the app's own modules at `?id=/main.js&line=1&column=1`. */
export async function openInEditor(
  request: IncomingMessage,
  response: ServerResponse,
  app: LiveApp,
): Promise<void> {
  const query = new URLSearchParams(request.url?.replace(/^[^?]*/, ''));
  const position = ['line', 'column'].map((name) => query.get(name) ?? '1');
  if (!position.every((each) => POSITION.test(each)))
    return refuse(response, 400, 'A line and a column are whole numbers, from 1.');
  const file = appFileOf(app, query.get('id') ?? '');
  if (!file) return refuse(response, 404, "Only a file that is one of the app's own modules is opened.");

  const { default: launchEditor } = await import('launch-editor');
  let hasFailed = false;
  launchEditor([file, ...position].join(':'), () => (hasFailed = true));
  // A command that does not exist is reported in the next tick.
  await new Promise(setImmediate);
  if (hasFailed) refuse(response, 500, NO_EDITOR);
  else response.writeHead(204).end();
}

function appFileOf({ publisher, root }: LiveApp, id: string): string | undefined {
  if (!publisher.modules.has(id)) return undefined;
  const file = join(root, id.replace(/\?\w+$/, ''));
  return !isPackageFile(file) && statSync(file, { throwIfNoEntry: false })?.isFile() ? file : undefined;
}
