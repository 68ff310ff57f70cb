import type { IncomingMessage } from 'node:http';
import { unescape } from 'node:querystring';
import { BATCH_ATTRIBUTE, LOADER_ATTRIBUTE, PATHS } from '../../runtime/modules/wire.ts';

/** The relative address of the app's base, from the address that the browser is at. */
export function wayToBase(request: IncomingMessage & { originalUrl?: string }, path: string): string {
  const [visited = ''] = (request.originalUrl ?? request.url ?? '').split('?');
  // At /myapp, with no slash after it, the browser takes myapp for a file in the folder above.
  if (path === '/' && !visited.endsWith('/'))
    return `./${encodeURIComponent(unescape(visited.split('/').at(-1) ?? ''))}/`;
  return `./${'../'.repeat(path.split('/').length - 2)}`;
}

/** Makes a built page work at the address that it is asked for, and tells its loader that requests can be batched. */
export function adaptPage(html: string, wayToBase: string): string {
  // With a <base>, relative addresses already start where the app says.
  const base = /<base\s[^>]*href/i.test(html) ? './' : wayToBase;
  const rebased = html.replace(
    /\s(?:src|href|srcset|poster|data)="\.\/[^"]*"/g,
    (attribute, offset: number) =>
      isNavigation(html, offset) ? attribute : attribute.replace(/(?<=["\s,])\.\//g, () => base),
  );
  return rebased.replace(LOADER_ATTRIBUTE, `${LOADER_ATTRIBUTE} ${BATCH_ATTRIBUTE}`);
}

/** A link to follow is the app's own, and is left as it was written. */
function isNavigation(html: string, attributeOffset: number): boolean {
  return /^<(a|area|base)\s/i.test(html.slice(html.lastIndexOf('<', attributeOffset), attributeOffset + 1));
}

/** The path that a page was built for, with `--base`. One that was built without works under any. */
export function baseOf(html: string): string {
  const loader = new RegExp(`src="(/[^"]*?)?/${PATHS.bundles}/[^"]*" ${LOADER_ATTRIBUTE}`).exec(html);
  return `${loader?.[1] ?? ''}/`;
}
