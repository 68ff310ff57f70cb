import { ownFetch, withoutQuery } from '../../agent/page/resource-log.ts';
import type { CauseOf } from '../../model/records/cause.ts';
import { filesInBundle } from './banners.ts';
import type { Scripts } from './scripts.ts';

/** The reload waits for this. */
const PATIENCE_MS = 3000;

/** Finds the files for which the server could not send an update, in its app.js and the page's. */
export async function compareAppBundles(
  scripts: Scripts,
  isModule: (id: string) => boolean,
): Promise<CauseOf<'bundle-changed'> | undefined> {
  const own = await scripts.appBundle();
  if (!own) return undefined;
  const response = await ownFetch(withoutQuery(own.url), {
    cache: 'no-store',
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  const current = new Map(filesInBundle(await response.text()).map(({ id, code }) => [id, code]));
  if (!response.ok || current.size === 0) return undefined;

  const differing = [...current].filter(([id, code]) => own.files.get(id) !== code).map(([id]) => id);
  return {
    kind: 'bundle-changed',
    bare: differing.filter((id) => !isModule(id) && (own.files.has(id) || id.includes('/compatibility/'))),
    removed: [...own.files.keys()].filter((id) => !current.has(id)),
    json: differing.filter((id) => id.endsWith('.json') && !own.files.has(id)),
  };
}
