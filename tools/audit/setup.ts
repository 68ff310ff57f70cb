import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'puppeteer-core';
import { UserError } from '../../common/node/user-error.ts';

type Step = (page: Page, context: { url: string }) => Promise<void>;

/** The user's `--setup` module. */
export interface Setup {
  /** Its default export: runs once, before the audit, as to log in. */
  prepare?: Step;
  /** Runs after each load of a page, as to open what has no address. */
  afterLoad?: Step;
}

export async function loadSetup(file: string): Promise<Setup> {
  if (!existsSync(file)) throw new UserError(`--setup: there is no file ${resolve(file)}.`);
  const exported = await import(pathToFileURL(file).href).catch((error) => {
    throw new UserError(`--setup: could not load ${file}. ${error}`, { cause: error });
  });
  const stepOf = (name: string): Step | undefined => {
    if (typeof exported[name] !== 'function') return undefined;
    return async (page, context) => {
      try {
        await exported[name](page, context);
      } catch (error) {
        throw new UserError(`--setup: ${file} failed at ${page.url()}. ${error}`, { cause: error });
      }
    };
  };
  const setup = { prepare: stepOf('default'), afterLoad: stepOf('afterLoad') };
  if (setup.prepare ?? setup.afterLoad) return setup;
  throw new UserError(`--setup: ${file} must export a function, as in: export default async (page) => { … }`);
}
