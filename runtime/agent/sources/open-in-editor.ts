import { editorEndpointOf } from '../../analysis/editor-endpoint.ts';
import { fileOf } from '../../analysis/files.ts';
import type { InspectedRuntime } from '../inspected-runtime.ts';
import { ownFetch } from '../page/own-requests.ts';

const LONGEST_REFUSAL = 200;
/** How Vite names a file outside the root. */
const ON_DISK = /^\/@fs(\/(?=[a-z]:\/)|(?=\/))/i;

/** Asks the dev server, as the page. Most servers say nothing of what came of it. */
export async function openInEditor(
  { state, adapter }: InspectedRuntime,
  { module, line, column }: { module: string; line: number; column: number },
): Promise<{ isConfirmed: boolean }> {
  const endpoint = editorEndpointOf(state);
  if (!endpoint) throw new Error('This dev server has no way to open an editor.');
  if (state.modules.get(module)?.origin !== 'app') throw new Error(`${module} is no file of the app's.`);

  const { url = `${location.origin}/`, rootOnDisk } = adapter.devServer?.() ?? {};
  const path = pathOf(fileOf(state, module), rootOnDisk);
  const { origin } = new URL(url);
  if (endpoint.isSameOriginOnly && origin !== location.origin)
    throw new Error(
      `Current releases of this dev server open an editor only for pages of its own origin, ${origin}, so it was not asked. The place is ${path}:${line}.`,
    );

  const query = endpoint.query({ path, line, column });
  // Another origin's answer cannot be read, and without this mode the browser would log that as an error.
  const options = { method: endpoint.method, mode: 'no-cors', cache: 'no-store' } as const;
  const response = await ownFetch(
    new URL(`${endpoint.path}?${new URLSearchParams(query)}`, url).href,
    options,
  ).catch(() => {
    throw new Error('The dev server did not answer.');
  });
  const type = response.headers.get('content-type') ?? '';
  if (response.type === 'opaque') return { isConfirmed: false };
  if (response.ok && !type.includes('html')) return { isConfirmed: true };
  if (response.ok) throw new Error('The server sent a page, so the request has not reached an editor.');
  const reason = type.includes('text/plain') ? (await response.text()).slice(0, LONGEST_REFUSAL) : '';
  throw new Error(reason || `The dev server answered with status ${response.status}.`);
}

function pathOf(file: string, rootOnDisk: string | undefined): string {
  if (ON_DISK.test(file)) return file.replace(ON_DISK, '');
  return rootOnDisk === undefined ? file.slice(1) : rootOnDisk + file;
}
