import {
  type Bundle,
  mapComment,
  PARTS_GLOBAL,
  type Position,
  START_GLOBAL,
} from '../../runtime/modules/wire.ts';
import { bundleScript, type Script } from '../graph/bundle.ts';
import type { ModuleVersion } from '../graph/module-graph.ts';

/** A browser parses each script on one thread, so a large app's code comes in several. */
const PART_LENGTH = 1_000_000;
/** A browser opens six connections to a server, and the runtime and the last script need one each. */
const MOST_PARTS = 4;

/** The scripts that start a page in development, by their file names. They must run in this order. */
export function firstBundle(
  name: string,
  data: Omit<Bundle, 'factories'>,
  modules: ModuleVersion[],
  position: Position,
): Map<string, Script> {
  const parts = divide(modules);
  const scripts = new Map<string, Script>();
  for (const [index, part] of parts.entries()) {
    const file = `${name}-part${index + 1}.js`;
    scripts.set(
      file,
      bundleScript([`(self.${PARTS_GLOBAL} ??= []).push(`, `);${mapComment(file)}`], {}, part),
    );
  }
  const file = `${name}.js`;
  const end = `, ${JSON.stringify(position)});${mapComment(file)}`;
  return scripts.set(file, bundleScript([`${START_GLOBAL}(`, end], data, parts.length > 0 ? [] : modules));
}

/** The name of the bundle that one of its scripts is from. */
export function bundleOf(file: string): string {
  return file.replace(/(-part\d+)?\.js$/, '');
}

/** Into parts of about the same length; into none if one script will do. */
function divide(modules: ModuleVersion[]): ModuleVersion[][] {
  const total = modules.reduce((sum, { compiled }) => sum + compiled.code.length, 0);
  if (total <= PART_LENGTH) return [];
  const share = total / Math.min(MOST_PARTS, Math.ceil(total / PART_LENGTH));
  const parts: ModuleVersion[][] = [];
  let length = 0;
  for (const module of modules) {
    if (length >= parts.length * share) parts.push([]);
    parts.at(-1)?.push(module);
    length += module.compiled.code.length;
  }
  return parts;
}
