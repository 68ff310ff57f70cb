import type { AsyncBody } from './module-hot.ts';

/** Follows a module past the wait for its imports. */
export function watchAsyncBody(
  body: AsyncBody,
  onResume: () => void,
  onError: (error: unknown) => void,
): AsyncBody {
  return (awaitImports, done, ...rest) => {
    const resume = (results: () => unknown) => () => {
      onResume();
      return results();
    };
    const watchedAwait: typeof awaitImports = (imports) => {
      const waiting = awaitImports(imports);
      return Array.isArray(waiting) ? waiting : waiting.then(resume);
    };
    const watchedDone: typeof done = (error) => {
      if (error) onError(error);
      done(error);
    };
    return body(watchedAwait, watchedDone, ...rest);
  };
}
