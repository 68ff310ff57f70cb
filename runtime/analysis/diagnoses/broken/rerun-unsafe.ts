import { list } from '../../../../common/format.ts';
import { declineCode } from '../../hot-code.ts';
import { explainRegistration, harmOfRerun } from '../../rerun-safety.ts';
import { predictSave } from '../../rules/index.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** Some things can be registered once in a page. A module that does so and is re-run breaks on the next save. */
export const rerunUnsafe: Diagnosis = {
  code: 'rerun-unsafe',
  inPage: (runtime) =>
    [...runtime.modules.values()].flatMap((module) => {
      const harm = module.origin === 'app' ? harmOfRerun(module) : undefined;
      // A wait breaks nothing, and is told of once a save has missed it.
      if (!harm || harm.again === 'waits') return [];
      const { id, policySetBy } = module;
      const { outcome, boundaries, reruns } = predictSave(runtime, [id]);
      if (outcome !== 'hot' || !reruns.includes(id)) return [];
      return {
        severity: 'warning',
        module: id,
        message: explainRegistration(id, harm),
        evidence: [
          `When it ran, it was seen that it ${harm.action}.`,
          `A save of it is accepted by ${list(boundaries)}, and runs it again.`,
        ],
        fix:
          harm.again === 'piles-up'
            ? withCode(
                'Take out any accept(), export nothing, and import Template. blaze-hot then accepts, and takes the old handlers off:',
                "import { Template } from 'meteor/templating';",
              )
            : module.ownPolicy === 'accept' && policySetBy !== null
              ? `Move the code that ${harm.action} into a file without components, since ${policySetBy} accepts this one.`
              : withCode(
                  `Have a save of ${id} reload the page${module.ownPolicy === 'accept' ? '. In place of its accept()' : ''}:`,
                  declineCode(runtime.info, id),
                ),
      };
    }),
};
