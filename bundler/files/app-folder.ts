import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UserError } from '../../common/node/user-error.ts';
import { spellingHint } from './spelling.ts';

export const PAGE_FILE = 'index.html';
/** What the page is called among modules. */
export const PAGE_ID = `/${PAGE_FILE}`;

/** Throws an error that says why, if `folder` is no app. */
export function requireApp(folder: string): void {
  const root = resolve(folder);
  if (!existsSync(root)) throw new UserError(`There is no folder ${root}.`);
  const page = join(root, PAGE_FILE);
  if (existsSync(page)) return;
  const advice = ` An app is a folder whose ${PAGE_FILE} has <script type="module" src="/main.js"></script>.`;
  throw new UserError(`${root} has no ${PAGE_FILE}.${spellingHint(page) || advice}`);
}
