import { acceptCaller, disposeWithCaller } from 'hotscope/hot';

/** Calls `listener` with each uncaught error, and returns the function that stops this. */
export function onError(listener: (error: unknown) => void): () => void {
  const listening = new AbortController();
  window.addEventListener('error', ({ error }) => listener(error), { signal: listening.signal });
  window.addEventListener('unhandledrejection', ({ reason }) => listener(reason), {
    signal: listening.signal,
  });

  const removeErrorListener = (): void => listening.abort();
  disposeWithCaller(removeErrorListener);
  acceptCaller();
  return removeErrorListener;
}
