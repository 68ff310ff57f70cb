export const SIZES = [1000, 10_000];

export function median(values: number[]): number {
  return quantile(values, 0.5);
}

/** The value that `share` of the values lie below. */
export function quantile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * share;
  const [below = NaN, above = NaN] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

export async function repeat(times: number, measure: () => Promise<number>): Promise<number[]> {
  const values = [];
  while (values.length < times) values.push(await measure());
  return values;
}

export function ms(value: number): string {
  return value < 1000 ? `${value.toFixed(1)} ms` : `${(value / 1000).toFixed(2)} s`;
}

export function ratio(ours = NaN, theirs = NaN): string {
  return `${(ours / theirs).toFixed(2)}x`;
}

/** As Markdown, ready for docs/performance.md. */
export function printTable(title: string, [header = [], ...rows]: (string | number)[][]): void {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}
