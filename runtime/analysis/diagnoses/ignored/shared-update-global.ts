import { factsOf } from '../../facts.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** webpack hands an update to its runtime through one global. A second runtime takes that over, and the first gets no more. */
export const sharedUpdateGlobal: Diagnosis = {
  code: 'shared-update-global',
  inPage: (runtime) =>
    factsOf(runtime, 'shared-update-global').map(({ name, sameBuild }) => ({
      severity: 'error',
      module: null,
      message: `Two runtimes in this page share the update global ${name}, so the first cannot load its updates.`,
      evidence: [
        sameBuild ? 'Two entries of one build each started a runtime.' : 'Two builds each started a runtime.',
        `Both take their updates from ${name}, which the later one has replaced.`,
      ],
      fix: sameBuild
        ? withCode(
            'Give the entries one runtime, and load its file, runtime.js by default, before them:',
            "optimization: { runtimeChunk: 'single' }",
          )
        : 'Give each build an output.uniqueName of its own.',
    })),
};
