import { quote } from '../../../../common/format.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** Vite bundles the packages that it finds at its start. One that turns up later costs a reload, on every fresh cache. */
export const dependencyBundledLate: Diagnosis = {
  code: 'dependency-bundled-late',
  outlivesReload: true,
  inUpdate: ({ cause, reason }) =>
    cause?.kind === 'dependencies-bundled'
      ? [
          {
            severity: 'warning',
            module: null,
            message: reason,
            evidence: cause.packages.map(
              (name) => `${name} was not among the bundled dependencies before the reload.`,
            ),
            fix: withCode(
              "Name it in Vite's config, so that it is bundled from the start:",
              `optimizeDeps: { include: [${cause.packages.map((name) => quote(name)).join(', ')}] }`,
            ),
          },
        ]
      : [],
};
