import { ownFetch } from '../../agent/page/own-requests.ts';
import { withoutQuery } from '../../agent/page/resource-log.ts';
import type { CauseOf } from '../../model/records/cause.ts';
import { filesInBundle } from './banners.ts';
import { savedIdOf } from './module-ids.ts';
import type { Scripts } from './scripts.ts';

/** The reload waits for this. */
const PATIENCE_MS = 3000;

/** Finds the files for which the server could not send an update, in its app.js and the page's. */
export async function compareAppBundles(scripts: Scripts): Promise<CauseOf<'bundle-changed'> | undefined> {
  const own = await scripts.appBundle();
  if (!own) return undefined;
  const response = await ownFetch(withoutQuery(own.url), {
    cache: 'no-store',
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  const files = filesInBundle(await response.text());
  if (!response.ok || files.length === 0) return undefined;

  const ids = new Set(files.map(({ id }) => id));
  return {
    kind: 'bundle-changed',
    bare: files.filter(({ id, code, isBare }) => isBare && own.files.get(id) !== code).map(({ id }) => id),
    removed: [...own.files.keys()].filter((id) => !ids.has(id)).map((id) => savedIdOf(id, own.files.get(id))),
    json: [...ids].filter((id) => id.endsWith('.json') && !own.files.has(id)),
  };
}
