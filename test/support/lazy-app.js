/** An app whose modules are loaded by `load(specifier)`, which resolves to their default export. */
export const LAZY_APP = {
  'main.js': `
    window.load = async (specifier) => (await import(specifier)).default;
    if (false) { import('/libs/a.js'); import('./libs/b.js'); import('./libs/c.js'); import('./libs/x:é 1.js'); }`,
  'libs/a.js': 'import { shared } from "./shared.js"; export default `a ${shared}`;',
  'libs/b.js': 'import { shared } from "./shared.js"; export default `b ${shared}`;',
  'libs/c.js': 'export default "c one";',
  'libs/x:é 1.js': 'export default "odd";',
  'libs/shared.js': 'export const shared = "shared";',
  'libs/unlisted.js': 'export default "unlisted";',
};

/** Resolves to each module's default export, or to the message of its error. */
export function load(tab, ...specifiers) {
  return tab.evaluate(
    (all) => Promise.all(all.map((each) => window.load(each).catch((error) => error.message))),
    specifiers,
  );
}

/** Notes the page's requests for modules. The function that it returns takes them out, each as its sorted ids. */
export function watchRequests(tab) {
  const requests = [];
  tab.page.on('request', (request) => {
    if (request.url().endsWith('/@hotscope/modules')) requests.push(JSON.parse(request.postData()));
  });
  return async () => {
    const { dynamic } = await tab.runtime();
    return requests
      .splice(0)
      .map((hashes) => hashes.map((hash) => dynamic.find((each) => each.hash === hash).id).sort());
  };
}
