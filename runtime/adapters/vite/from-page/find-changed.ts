import { timestampIn } from '../addresses.ts';
import type { ViteParts } from '../graph-source.ts';
import type { ViteUpdate } from '../vite-client.ts';
import type { ModuleText } from './module-text.ts';
import type { PageGraph } from './page-graph.ts';
import type { TextReader } from './text-reader.ts';

// An update names only the modules that accept it. But a save stamps the address of each module from the saved one
// upwards, so the stamps in the new code lead down to it.

interface Stamped {
  text: ModuleText | null;
  /** Its imports that have the stamp too. */
  below: string[];
}

export async function findChanged(
  updates: ViteUpdate[],
  { modules }: Pick<ViteParts, 'modules'>,
  graph: PageGraph,
  reader: TextReader,
): Promise<string[]> {
  const timestamp = updates[0]?.timestamp ?? 0;
  const stamped = new Map<string, Stamped>();
  const visit = async (address: string, isStylesheet = false): Promise<void> => {
    const id = graph.nameOf(address)?.id;
    if (id === undefined || stamped.has(id)) return;
    const module: Stamped = { text: null, below: [] };
    stamped.set(id, module);
    // Asking for a module that this page has not loaded would make the server compile it.
    if (!graph.modules.has(id) || isStylesheet || isLeaf(id)) return;
    module.text = await reader.read(address);
    const imports = [module.text?.staticImports ?? [], module.text?.dynamicImports ?? []].flat();
    const below = imports.filter((each) => timestampIn(each) >= timestamp);
    module.below = graph.idsOf(below).filter((each) => each !== id);
    await Promise.all(below.map((each) => visit(each)));
  };
  const isLeaf = (id: string): boolean =>
    !modules.server.modules.get(id)?.imports.some((each) => modules.server.modules.get(each)?.kind !== 'npm');
  await Promise.all(
    updates.map(({ acceptedPath, type }) =>
      visit(modules.addresses.of(acceptedPath, timestamp), type === 'css-update'),
    ),
  );

  const follows = (id: string): boolean => modules.server.modules.get(id)?.scansSources === true;
  const all = [...stamped];
  const changed = all.filter(
    ([id, { text, below }]) =>
      below.every(follows) || (text && text.hash !== graph.modules.get(id)?.text.hash),
  );
  // In a cycle, a save that changes no code leaves nothing to tell its file by.
  return (changed.some(([id]) => !follows(id)) || all.every(([id]) => follows(id)) ? changed : all).map(
    ([id]) => id,
  );
}
