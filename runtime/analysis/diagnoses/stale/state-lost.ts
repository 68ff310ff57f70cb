import { list } from '../../../../common/format.ts';
import type { ObservationOf } from '../../../model/records/observation.ts';
import { observedIn } from '../../facts.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

type Remount = ObservationOf<'remounted'>;

/** A component that is mounted anew loses its state and that of all inside it, although the page did not reload. */
export const stateLost: Diagnosis = {
  code: 'state-lost',
  inUpdate: (update) =>
    observedIn(update, 'remounted').map((remount) => {
      const { library, component, module, reason, detail, inside } = remount;
      return {
        // The other reasons come with the edit or with the library, and there is nothing to mend.
        severity: reason === 'unnamed' ? 'warning' : 'info',
        module: module ?? update.changed[0] ?? null,
        subject: component,
        message: `${library} mounted ${component} anew, which resets any state in it: ${explain(remount)}.`,
        evidence: [
          `After the update of ${list(update.changed)}, another instance stands where ${component} stood.`,
          ...(detail ? [detail] : []),
          ...(inside.length > 0 ? [`Inside it, ${list(inside)} had state too.`] : []),
        ],
        fix: FIXES[reason] ?? null,
      };
    }),
};

const FIXES: Partial<Record<Remount['reason'], string>> = {
  unnamed: withCode(
    'Give the component a name that starts with a capital:',
    'export default function Name() {}',
  ),
  class: 'Only a function component keeps its state.',
  'context-created-again': 'Keep createContext() in a file of its own, which you seldom save.',
};

function explain({ library, reason }: Remount): string {
  switch (reason) {
    case 'unnamed':
      return 'it has no name that starts with a capital, so Fast Refresh takes the new function for another component';
    case 'class':
      return 'it is a class, and Fast Refresh keeps the state of function components only';
    case 'hooks-changed':
      return 'it calls other hooks than before';
    case 'context-created-again':
      return 'its context was created again';
    case 'moved':
      return 'its key, or the elements around it, changed';
    case 'not-preserved':
      return 'its hooks are the same in kind, so either the code of a hook call changed, its file says “@refresh reset”, or Fast Refresh does not know it, as when it is made inside a function';
    case 'script-ran-again':
      return `${library} keeps an instance only when nothing but its template has changed`;
    case 'app-mounted-again':
      return 'the update created and mounted the whole app again';
    case 'always':
      return `${library} does that on every update of a component`;
  }
}
