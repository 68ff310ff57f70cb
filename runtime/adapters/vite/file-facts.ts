import type { ModuleFacts } from '../../agent/adapter.ts';
import { isGeneratedFile } from '../bundlers/generated-files.ts';
import type { ServerModule } from './protocol.ts';

/** A query makes a module of a part of a file, or of another form of it. */
export function fileOf(id: string): string {
  return id.replace(/\?.*/s, '');
}

export function isAppsOwn({ id, kind }: Pick<ServerModule, 'id' | 'kind'>): boolean {
  return (
    (kind === 'app' ||
      (kind === 'linked-style' && !isVirtual({ id, kind }) && !id.includes('/node_modules/'))) &&
    !isGeneratedFile(id)
  );
}

/** How a module stands to the files that the user saves. */
export function fileFactsOf(module: Pick<ServerModule, 'id' | 'kind'>): ModuleFacts {
  const { id, kind } = module;
  if (isAppsOwn(module)) return id.includes('?') ? { partOf: fileOf(id) } : {};
  if (kind === 'npm' || (kind === 'linked-style' && id.includes('/node_modules/'))) return {};
  return { origin: 'package', packageName: isVirtual(module) ? 'virtual modules' : 'generated modules' };
}

/** For a file of which the page runs only parts, or another form. */
export function factsOfFileAlone(id: string): ModuleFacts {
  return id.endsWith('.astro')
    ? { notUpdatableBecause: 'Astro renders it on the server, and swaps in no change but one of its styles' }
    : { isWrapper: true };
}

/** A linked stylesheet has that as its kind, wherever it comes from. */
function isVirtual({ id, kind }: Pick<ServerModule, 'id' | 'kind'>): boolean {
  return kind === 'virtual' || id.startsWith('/@id/');
}
