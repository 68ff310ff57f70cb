/** Resolves to the script's element once it has run. */
export function loadScript(src: string, integrity = ''): Promise<HTMLScriptElement> {
  const script = Object.assign(document.createElement('script'), { src, integrity });
  return new Promise<HTMLScriptElement>((resolve, reject) => {
    script.onload = () => resolve(script);
    script.onerror = () => reject(new Error(`Could not load ${src}`));
    document.head.append(script);
  }).finally(() => script.remove());
}
