import { list } from '../../../../common/format.ts';
import { observedIn } from '../../facts.ts';
import type { Diagnosis, Finding } from '../diagnosis.ts';
import { staleFinding } from '../evidence.ts';

/** A store that is made again starts empty, and modules that did not re-run go on using the first. */
export const storeCreatedAgain: Diagnosis = {
  code: 'store-created-again',
  inUpdate(update, runtime) {
    const held = observedIn(update, 'stale-exports');
    const doubled = held.flatMap((stale): Finding[] => {
      const stores = stale.exports.filter(({ role }) => role === 'store');
      if (stores.length === 0) return [];
      return [
        {
          ...staleFinding(stale, stores, update, runtime),
          severity: 'error',
          message: `The store ${list(stores.map(({ name }) => `“${name}”`))} now exists twice: ${stale.module} made it again, and ${stale.importer} keeps the old one.`,
          fix: 'Make the store in a file that accepts no updates and imports none of its users, so that they re-run with it. Then reload once.',
        },
      ];
    });
    const replaced = observedIn(update, 'store-created')
      .filter(
        ({ module, name }) =>
          !held.some((stale) => stale.module === module && stale.exports.some((each) => each.name === name)),
      )
      .map(({ module, name, byCycle }): Finding => ({
        severity: 'info',
        module,
        subject: name,
        message: `“${name}” was made again when ${module} re-ran, so any state that was not handed over stays in the old one.`,
        evidence: [
          `The update of ${list(update.changed)} re-ran ${module}, which now exports another “${name}”.`,
          ...(byCycle
            ? [
                `The update did not travel through ${module}: that ran again because a re-run module imports it back.`,
              ]
            : []),
        ],
        fix: byCycle ? `Move ${name} into a file that imports none of its users.` : null,
      }));
    return [...doubled, ...replaced];
  },
};
