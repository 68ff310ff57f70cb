import { natives } from '../../../agent/page/natives.ts';
import { type Meteor, runtimeConfig } from '../internals.ts';
import { flatten } from './versions.ts';

const FETCH_PATH = '/__meteor__/dynamic-import/fetch';
const PATIENCE_MS = 30_000;

/** Half of what the server takes in one request: 1,000 keys in an object, 10,000 in all, and 1 MiB. */
const MOST = { modules: 500, names: 5_000, bytes: 512 * 1024 };

/** Asks the server for the code of these modules, in as many requests as its limits need, past every cache. */
export async function fetchSources(meteor: Meteor, ids: string[]): Promise<Map<string, string>> {
  const { PUBLIC_SETTINGS, ROOT_URL_PATH_PREFIX = '' } = runtimeConfig();
  const url = PUBLIC_SETTINGS?.packages?.['dynamic-import']?.useLocationOrigin
    ? ROOT_URL_PATH_PREFIX + FETCH_PATH
    : meteor.absoluteUrl(FETCH_PATH);
  const sources = new Map<string, string>();
  for (const batch of intoBatches(ids)) {
    const response = await ask(url, { method: 'POST', body: JSON.stringify(toTree(batch)) });
    for (const [id, source] of flatten((await response.json()) ?? {})) sources.set(id, source);
  }
  return sources;
}

/** The server is asked by id and not by hash, so its code says nothing about a page from another deploy. */
export async function servesThisPage(): Promise<boolean> {
  const bundle = document.querySelector('script[src*="meteor_js_resource"]')?.getAttribute('src');
  const fileName = /([^/?]+)\?/.exec(bundle ?? '')?.[1];
  if (fileName === undefined) return true;
  const page = await ask(`${runtimeConfig().ROOT_URL_PATH_PREFIX ?? ''}/`, { cache: 'no-store' });
  return (await page.text()).includes(fileName);
}

async function ask(url: string, options: RequestInit): Promise<Response> {
  const response = await natives
    .fetch(url, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) })
    .catch((cause) => {
      throw new Error(`The server did not answer at ${url}.`, { cause });
    });
  if (!response.ok) throw new Error(`The server answered ${response.status} at ${url}.`);
  return response;
}

function intoBatches(ids: string[]): string[][] {
  const batches: { ids: string[]; names: number; bytes: number }[] = [];
  for (const id of ids) {
    const names = id.split('/').length;
    // As if it shared no folder with another, and each character took the most bytes that it can.
    const bytes = 3 * id.length + 6 * names;
    let batch = batches.at(-1);
    if (
      !batch ||
      batch.ids.length === MOST.modules ||
      batch.names + names > MOST.names ||
      batch.bytes + bytes > MOST.bytes
    ) {
      batches.push((batch = { ids: [], names: 0, bytes: 0 }));
    }
    batch.ids.push(id);
    batch.names += names;
    batch.bytes += bytes;
  }
  return batches.map((batch) => batch.ids);
}

function toTree(ids: string[]): object {
  const tree = Object.create(null);
  for (const id of ids) {
    const names = id.split('/').slice(1);
    const file = names.pop() as string;
    names.reduce((folder, name) => (folder[name] ??= Object.create(null)), tree)[file] = 1;
  }
  return tree;
}
