import { list } from '../../../../common/format.ts';
import { observedIn } from '../../facts.ts';
import type { Diagnosis, Finding } from '../diagnosis.ts';
import { describeErrors, staleFinding } from '../evidence.ts';

/** A React context is an object. Once its module has run twice there are two, and a provider of one does not serve the other. */
export const contextCreatedAgain: Diagnosis = {
  code: 'context-created-again',
  inUpdate(update, runtime) {
    const errors = describeErrors(update);
    const lost = observedIn(update, 'provider-lost').map(
      ({ component }) => `${component} had a provider above it before the update, and has none now.`,
    );
    const fix = (module: string): string =>
      `Move createContext() out of ${module} into a file that imports none of the app's components and accepts no updates. Then reload once.`;

    const held = observedIn(update, 'stale-exports').flatMap((stale): Finding[] => {
      const contexts = stale.exports.filter(({ role }) => role === 'context');
      if (contexts.length === 0) return [];
      const finding = staleFinding(stale, contexts, update, runtime);
      return [
        {
          ...finding,
          subject: undefined,
          severity: 'error',
          message: `The context ${list(contexts.map(({ name }) => `“${name}”`))} was created again when ${stale.module} re-ran, and ${stale.importer} keeps the old one.`,
          evidence: [...finding.evidence, ...lost, ...errors],
          location: observedIn(update, 'error')[0]?.location,
          fix: fix(stale.module),
        },
      ];
    });
    if (held.length > 0 || lost.length + errors.length === 0) return held;

    // With every importer re-run, all hold the new context, and an error has some other cause.
    return observedIn(update, 'context-created')
      .filter(({ importersNotRerun }) => lost.length > 0 || importersNotRerun.length > 0)
      .map(({ module, importersNotRerun }) => ({
        severity: 'error',
        module,
        message: `${module} ran again, so its context was created again${lost.length > 0 ? ', and a component lost its provider' : ', and an error followed'}.`,
        evidence: [
          `The code of ${module} calls createContext().`,
          ...(importersNotRerun.length > 0
            ? [`${list(importersNotRerun)} imports it, and did not run again.`]
            : []),
          ...lost,
          ...errors,
        ],
        location: observedIn(update, 'error')[0]?.location,
        fix: fix(module),
      }));
  },
};
