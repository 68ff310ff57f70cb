/** Only other comments may follow it. Anywhere else it is the text of a string. */
const MAP_COMMENT = /^\/[/*]# sourceMappingURL=([^\s*]+)(?![^\s*])(?:\s*\*\/)?(?:\s*\n\/\/.*)*\s*$/;

/** What the last comment of a script or a stylesheet names as its source map. */
export function mapAddressIn(code: string): string | undefined {
  return MAP_COMMENT.exec(code.slice(code.lastIndexOf('# sourceMappingURL=') - 2))?.[1];
}

/** To put at the end of a script. */
export function inlineMapComment(map: object): string {
  // V8 ignores an address with a quote in it.
  const encoded = encodeURIComponent(JSON.stringify(map)).replaceAll("'", '%27');
  return `\n//# sourceMappingURL=data:application/json;charset=utf-8,${encoded}`;
}

export function textOfDataUrl(url: string): string {
  const start = url.indexOf(',') + 1;
  const content = decodeURIComponent(url.slice(start));
  if (!url.slice(0, start).endsWith(';base64,')) return content;
  const binary = atob(content);
  // Many times faster than `Uint8Array.from`, for the megabytes of a bundle's map.
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new TextDecoder().decode(bytes);
}
