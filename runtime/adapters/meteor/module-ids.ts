import { npmPackageOf } from '../../../common/npm-package.ts';
import type { ModuleRecord } from '../../model/records/module-record.ts';
import type { Module } from './internals.ts';

/** The root of every source in Meteor's maps. */
const SOURCES = 'meteor://💻app';
/** Ends the address of a source as an update has brought it. */
export const UPDATED = '?updated';

const PACKAGE_MODULE = /^\/node_modules\/meteor\/([^/]+?)(?:\.js$|\/(.+))/;
const TEMPLATE = /\/template\.([^/]+)\.js$/;
const HTML = /\/([^/]+)\.html$/;

/** These stop what they start when its view or component goes. */
const FRAMEWORK =
  /^\/node_modules\/meteor\/(blaze|blaze-hot|templating-runtime|observe-sequence|react-fast-refresh|react-meteor-data)[/.]/;

export function isFramework(id: string): boolean {
  return FRAMEWORK.test(id);
}

export function originOf(id: string): Pick<ModuleRecord, 'origin' | 'packageName'> {
  // A package's own npm dependencies are listed with it.
  const meteorPackage = PACKAGE_MODULE.exec(id)?.[1];
  if (meteorPackage !== undefined) return { origin: 'package', packageName: meteorPackage };
  const packageName = npmPackageOf(id);
  return { origin: packageName === null ? 'app' : 'npm', packageName };
}

/** Null for what Meteor puts into no source map: npm modules, JSON and Blaze's templates. */
export function sourceUrlOf(id: string): string | null {
  const [, meteorPackage, file] = PACKAGE_MODULE.exec(id) ?? [];
  if (/\.(html|json)$/.test(id) || TEMPLATE.test(id)) return null;
  if (meteorPackage === undefined) return npmPackageOf(id) === null ? SOURCES + id : null;
  return file === undefined || file.startsWith('node_modules/')
    ? null
    : `${SOURCES}/packages/${meteorPackage}/${file}`;
}

export function idOfSourceUrl(url: string): string | undefined {
  return url.startsWith(`${SOURCES}/`)
    ? idOfSourcePath(url.slice(SOURCES.length).replace(UPDATED, ''))
    : undefined;
}

export function idOfSourcePath(path: string): string {
  return path.replace(/^\/packages\//, '/node_modules/meteor/');
}

/**
 * Blaze compiles `x.html` to `template.x.js`, and leaves in its place a module that only imports that.
 * The user saves `x.html`, so the two are shown as one module of that name.
 */
export function shownIdOf(module: Module): string {
  const html = module.id.replace(TEMPLATE, '/$1.html');
  return html !== module.id && exists(html, module) ? html : module.id;
}

export function onlyImportsItsTemplate(module: Module): boolean {
  const template = module.id.replace(HTML, '/template.$1.js');
  return template !== module.id && exists(template, module);
}

function exists(id: string, from: Module): boolean {
  return resolveFrom(from, id)?.id === id;
}

/** The module that `parent` would get for `id`, without running it. */
export function resolveFrom(parent: Module, id: string): Module | undefined {
  try {
    return parent.childrenById[Object.hasOwn(parent.childrenById, id) ? id : parent.resolve(id)];
  } catch {
    return undefined;
  }
}
