// The parts that sentences are made of.

export function formatLocation({ file, line }: { file: string; line: number }): string {
  return `${file}:${line}`;
}

interface Place {
  file: string;
  line: number | null;
  column: number | null;
}

/** As much of `file:line:column` as is known. */
export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== null).join(':');
}

const LONGEST_CHAIN = 6;

export function formatChain(chain: readonly string[]): string {
  if (chain.length <= LONGEST_CHAIN) return chain.join(' → ');
  return [...chain.slice(0, 3), `(${chain.length - 5} more)`, ...chain.slice(-2)].join(' → ');
}

// These use no Intl: the agent words each update before it is applied, and Intl's first use takes 20 ms.

export function formatNumber(whole: number): string {
  return String(whole).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(amount: number, noun: string): string {
  return `${formatNumber(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

const LONGEST_LIST = 3;

export function list(items: readonly string[]): string {
  const shown = items.length > LONGEST_LIST ? [...items.slice(0, 2), `${items.length - 2} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join();
}

/** A string literal, for a name that goes into suggested code. */
export function quote(text: string): string {
  return /^[\w@/.: -]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
}
