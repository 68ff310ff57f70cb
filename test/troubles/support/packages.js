import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ResolverFactory } from 'oxc-resolver';
import { packagesFolder } from '../../../scripts/outside-packages.ts';

// The frameworks of packages.json, which `pretest:troubles` installs outside the checkout.

export const PACKAGES = packagesFolder(join(import.meta.dirname, '../packages.json'));

const resolver = new ResolverFactory({ conditionNames: ['node', 'import'] });

export function importPackage(specifier) {
  return import(pathToFileURL(resolver.sync(PACKAGES, specifier).path).href);
}

/** Lets an app import these. */
export function linkPackages(app, names) {
  for (const name of names) {
    mkdirSync(dirname(app.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(PACKAGES, 'node_modules', name), app.path(`node_modules/${name}`), 'junction');
  }
}
