/** The id of a file, given its path from the app's root. A package has the same id wherever it is installed. */
export function idOfPath(relativePath: string): string {
  const path = relativePath.replaceAll('\\', '/').replace(/^\.\//, '');
  return `/${path.replace(/^\.\.\/(.*?\/)??(?=node_modules\/)/, '')}`;
}
