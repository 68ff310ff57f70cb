import { quote } from '../../../../common/format.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** Vite bundles the packages that it finds at its start. One that turns up later costs a reload, on every fresh cache. */
export const dependencyBundledLate: Diagnosis = {
  code: 'dependency-bundled-late',
  outlivesReload: true,
  inUpdate: ({ cause, reason }) =>
    cause && 'packages' in cause && cause.packages.length > 0
      ? [
          {
            severity: 'warning',
            module: null,
            message: reason,
            evidence: cause.packages.map((name) =>
              cause.kind === 'dependencies-bundled'
                ? `${name} was not among the bundled dependencies before the reload.`
                : `The page was loading the first module that imports ${name}.`,
            ),
            fix: withCode(
              "Name it in Vite's config, so that it is bundled from the start:",
              `optimizeDeps: { include: [${cause.packages.map((name) => quote(name)).join(', ')}] }`,
            ),
          },
        ]
      : [],
};
