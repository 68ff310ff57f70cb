/** Frameworks write these into a folder that starts with a dot, or mark them in their name. */
const GENERATED =
  /\/\.(nuxt|svelte-kit|astro|react-router|tanstack|vinxi|vitepress\/cache|quasar|angular|umi|docusaurus)\/|\.gen\.[jt]sx?$/;

export function isGeneratedFile(id: string): boolean {
  return GENERATED.test(id);
}
