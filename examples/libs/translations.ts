import { acceptCaller, disposeWithCaller } from 'hotscope/hot';

const catalogues = new Set<Record<string, string>>();
const listeners = new Set<() => void>();

/** A module that only calls this is hot without a line of HMR code. */
export function addTranslations(catalogue: Record<string, string>): void {
  catalogues.add(catalogue);
  listeners.forEach((listener) => listener());
  disposeWithCaller(function removeTranslations() {
    catalogues.delete(catalogue);
  });
  acceptCaller();
}

export function onTranslationsChange(listener: () => void): void {
  listeners.add(listener);
  disposeWithCaller(function removeTranslationListener() {
    listeners.delete(listener);
  });
}

export function translate(key: string): string {
  return [...catalogues].findLast((catalogue) => Object.hasOwn(catalogue, key))?.[key] ?? key;
}
