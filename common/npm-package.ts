const NPM_PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/;

export function npmPackageOf(id: string): string | null {
  return NPM_PACKAGE.exec(id)?.[1] ?? null;
}
