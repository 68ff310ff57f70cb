import type { RuntimeHandle } from '../inspection.ts';
import { eagerIds } from '../loader/resolve.ts';
import { setTimeout } from '../natives.ts';

/** Entries stay for this many builds, so that a rollback finds them, and so does a tab that is frozen and cannot answer. */
const KEPT_BUILDS = 3;
const ANSWER_PATIENCE_MS = 1000;

/** After a deploy, deletes the entries that no recent build names and no open tab claims. */
export function keepCacheTidy({ loader: { entries, descriptors }, cache }: RuntimeHandle): void {
  const dynamicHashes = (): string[] => {
    const eager = eagerIds(entries, (id) => descriptors.get(id));
    return [...descriptors.values()].flatMap(({ id, hash }) => (eager.has(id) ? [] : hash));
  };
  const claimed = new Set<string>();
  // An empty message asks each tab for its hashes.
  const tabs = new BroadcastChannel(cache.name);
  tabs.onmessage = ({ data }: MessageEvent<string[] | null>) =>
    data ? data.forEach((hash) => claimed.add(hash)) : tabs.postMessage(dynamicHashes());

  const prune = async (): Promise<void> => {
    const own = dynamicHashes().join();
    // An app without dynamic modules gets no database.
    if (!own) return;
    const [earlier = []] = await cache.transact<string[]>('builds', 'readonly', (store) => [
      store.get('recent'),
    ]);
    if (earlier[0] === own) return;
    const recent = [...new Set([own, ...earlier])].slice(0, KEPT_BUILDS);
    await cache.transact('builds', 'readwrite', (store) => [store.put(recent, 'recent')]);

    // Listed before asking, so that nothing stored meanwhile is taken for stale.
    const [stored = []] = await cache.transact<string[]>('modules', 'readonly', (store) => [
      store.getAllKeys(),
    ]);
    for (const hash of recent.join().split(',')) claimed.add(hash);
    tabs.postMessage(null);
    await new Promise((resolve) => setTimeout(resolve, ANSWER_PATIENCE_MS));
    await cache.evict(stored.filter((hash) => !claimed.has(hash)));
  };
  // A cache that cannot be opened has nothing to prune.
  setTimeout(() => prune().catch(() => {}));
}
