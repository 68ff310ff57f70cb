import type { RuntimeInfo } from '../model/records/runtime-info.ts';

// The lines that we offer for a user's file.

/** How this file reaches its hot API. A .cjs file has no `import.meta`. */
export function hotApiIn({ hotApi }: RuntimeInfo, module: string): string {
  return hotApi !== 'import.meta.hot' && /\.c[jt]s$/.test(module) ? 'module.hot' : hotApi;
}

export function acceptCode(info: RuntimeInfo, module: string): string {
  const hot = hotApiIn(info, module);
  return `if (${hot}) ${hot}.accept();`;
}

/** Makes every update that reaches the module a reload, before it runs again. */
export function declineCode(info: RuntimeInfo, module: string): string {
  const hot = hotApiIn(info, module);
  if (info.kind !== 'vite') return `if (${hot}) ${hot}.decline();`;
  // Vite has no decline, and its invalidate() comes only after the re-run. It does wait for a dispose handler.
  return [
    `if (${hot}) {`,
    `  ${hot}.accept();`,
    `  ${hot}.dispose(() => new Promise(() => location.reload()));`,
    '}',
  ].join('\n');
}

/** Whether a dispose handler is the one of `declineCode`, or another that starts with a reload. */
export function startsWithReload(handlerSource: string): boolean {
  return /^(?:async|function\s*\w*|new Promise|=>|[\s(){])*(?:window\.)?location\.reload\(/.test(
    handlerSource,
  );
}

/** Whether an accept callback starts by passing the update on, which is Vite's way to refuse one. */
export function startsWithInvalidate(callbackSource: string): boolean {
  return /^(?:async|function\s*\w*|\(?\w*\)?\s*=>|\(\w*\)|[\s{])*(?:import\.meta\.)?hot\??\.invalidate\(/.test(
    callbackSource,
  );
}

/** The lines that add our plugin to a bundler's config. */
export function pluginSetup(kind: 'vite' | 'webpack' | 'rspack'): string {
  return kind === 'vite'
    ? "import hotscope from 'hotscope/vite';\n// in the config:\nplugins: [hotscope()]"
    : `const { HotscopePlugin } = require('hotscope/${kind}');\n// in the config:\nplugins: [new HotscopePlugin()]`;
}
