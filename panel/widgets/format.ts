/** Decimal units, as in the Network panel. */
export function formatBytes(bytes: number | null): string {
  if (bytes === null) return '';
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatDuration(ms: number | null): string {
  if (ms === null) return '';
  if (ms < 1000) return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
  return `${(ms / 1000).toFixed(2)} s`;
}

export function formatTime(epochMs: number): string {
  return new Date(epochMs).toLocaleTimeString(undefined, { hour12: false });
}

/** With its query, which may hold slashes too. */
export function fileName(id: string): string {
  return id.slice(folderOf(id).length);
}

/** With a slash at its end. */
export function folderOf(id: string): string {
  const [path = ''] = id.split('?');
  return id.slice(0, path.lastIndexOf('/') + 1);
}

export function foldersOf(id: string): string[] {
  return folderOf(id).split('/').filter(Boolean);
}

/** "index.js" alone would say nothing. */
export function shortName(id: string): string {
  const name = fileName(id);
  return /^(index|\+?page|\+?layout|route)\./.test(name)
    ? [...foldersOf(id).slice(-1), name].join('/')
    : name;
}

export function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
