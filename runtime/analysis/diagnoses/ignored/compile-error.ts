import { explainCause } from '../../explain-cause.ts';
import type { Diagnosis } from '../diagnosis.ts';

/** A dev server goes on serving the last code that compiled, and its overlay is easily closed. */
export const compileError: Diagnosis = {
  code: 'compile-error',
  inPage: ({ info: { compileError } }) =>
    compileError === undefined
      ? []
      : [
          {
            severity: 'error',
            module: null,
            message: explainCause({ kind: 'compile-error', message: compileError }, []),
            evidence: [`The dev server reported: ${compileError}`],
            fix: null,
          },
        ],
};
