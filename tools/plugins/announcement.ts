import { ANNOUNCEMENTS } from '../../common/announce.ts';
import { PLUGIN_PROTOCOL, type PluginHandle } from '../../runtime/adapters/bundlers/plugin-handle.ts';

/**
 * The code by which a plugin announces its runtime in a page. `facts` become JSON; `live` maps further fields of the
 * handle to expressions. A worker has no agent, and an app may target browsers that know no newer syntax than this.
 */
export function announcementCode<Handle extends PluginHandle>(
  adapter: string,
  facts: Omit<Partial<Handle>, 'protocol'>,
  live: { [Field in keyof Handle]?: string },
): string {
  const assignments = Object.entries(live).map(([field, expression]) => `  handle.${field} = ${expression};`);
  return [
    `if (typeof document !== 'undefined') (function () {`,
    `  var handle = ${JSON.stringify({ protocol: PLUGIN_PROTOCOL, ...facts })};`,
    ...assignments,
    `  var key = Symbol.for(${JSON.stringify(ANNOUNCEMENTS.description)});`,
    `  (self[key] = self[key] || []).push({ adapter: ${JSON.stringify(adapter)}, handle: handle });`,
    `  handle.late = true;`,
    `})();`,
  ].join('\n');
}
