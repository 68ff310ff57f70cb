import type { Browser } from 'webextension-polyfill';

export type Access = 'always' | 'on' | 'off' | 'impossible';

const LOOPBACK = /^((.+\.)?localhost|127\.0\.0\.1|\[::1\])$/;

/** The match pattern of one origin. Without its port it would match every port of the host. */
export function originPattern(url: string): string {
  const { protocol, hostname, port } = new URL(url);
  return `${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`;
}

export async function accessTo({ permissions }: Pick<Browser, 'permissions'>, url: string): Promise<Access> {
  if (!/^https?:/.test(url) || !URL.canParse(url)) return 'impossible';
  if (LOOPBACK.test(new URL(url).hostname)) return 'always';
  return (await permissions.contains({ origins: [originPattern(url)] })) ? 'on' : 'off';
}

/** Runs the manifest's content scripts on the origins that the user has granted, and on no others. */
export async function registerGrantedSites({ permissions, runtime, scripting }: Browser): Promise<void> {
  const declared = runtime.getManifest().content_scripts ?? [];
  const { origins = [] } = await permissions.getAll();
  const matches = origins.filter(
    (pattern) => !LOOPBACK.test(/:\/\/(.*?)(:[\d*]+)?\//.exec(pattern)?.[1] ?? ''),
  );
  await scripting.unregisterContentScripts();
  if (matches.length === 0) return;
  await scripting.registerContentScripts(
    declared.map(({ js, world }, index) => ({
      id: `site-${index}`,
      js,
      world,
      matches,
      runAt: 'document_start',
      allFrames: true,
    })),
  );
}
