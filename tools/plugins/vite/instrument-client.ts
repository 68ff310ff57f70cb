import type { ResolvedConfig } from 'vite';
import type { ViteHandle } from '../../../runtime/adapters/vite/protocol.ts';
import { announcementCode } from '../announcement.ts';

const DETOURED = ['handleMessage', 'createHotContext'];

/** In the client's own scope, so that the page's WebSocket stays as it is. */
const NOTE_SOCKETS =
  `const WebSocket = globalThis.WebSocket && new Proxy(globalThis.WebSocket, { construct(target, args) {
  const socket = new target(...args);
  if (args[1] === 'vite-hmr') __hotscope.onSocket ? __hotscope.onSocket(socket) : __hotscope.sockets.push(socket);
  return socket;
} });`.replace(/\n\s*/g, ' ');

export function isViteClient(id: string): boolean {
  return /\/dist\/client\/client\.mjs(\?|$)/.test(id) && id.includes('vite');
}

/**
 * Sends two of the client's functions through an object, where an adapter can replace them, and announces that.
 * In the client itself it runs before the app, whichever server writes the page's HTML.
 */
export function instrumentClient(
  code: string,
  config: Pick<ResolvedConfig, 'base' | 'root' | 'server'>,
  server: string,
  version = '',
): string {
  const label = `Vite ${version}`.trim();
  const facts = {
    kind: 'vite',
    label,
    server,
    base: config.base,
    root: config.root,
    hot: config.server.hmr !== false,
  } as const;
  const unsupportedBecause = whyUnsupported(code, config);
  if (unsupportedBecause)
    return `${code}\n${announcementCode<ViteHandle>('vite', { ...facts, unsupportedBecause }, {})}\n`;

  const detours = DETOURED.map((name) => `${name} = (argument) => __hotscope.${name}(argument);`);
  const announcement = announcementCode<ViteHandle>('vite', facts, {
    client: '__hotscope',
    clientUrl: 'import.meta.url',
  });
  // The functions are hoisted, so they can be replaced before the client has passed them on.
  return `const __hotscope = { ${DETOURED.join(', ')}, sockets: [] }; ${NOTE_SOCKETS} ${detours.join(' ')} ${code}\n${announcement}\n`;
}

function whyUnsupported(code: string, { server }: Pick<ResolvedConfig, 'server'>): string | undefined {
  if (server.ws === false)
    return "Hotscope reads the app's modules over Vite's socket, and server.ws turns that off.";
  const missing = [...DETOURED.map((name) => `function ${name}(`), 'importUpdatedModule'].find(
    (part) => !code.includes(part),
  );
  return missing && `The client of this release of Vite has no "${missing}". Look for a newer Hotscope.`;
}
