import { list } from '../../../../common/format.ts';
import type { RuntimeState } from '../../../model/state.ts';
import { observedIn } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';
import { staleFinding } from '../evidence.ts';

/** A module that accepts its own updates stops them there. Its importers keep what its first run exported. */
export const staleExports: Diagnosis = {
  code: 'stale-exports',
  inUpdate: (update, runtime) =>
    observedIn(update, 'stale-exports').flatMap((stale) => {
      const { module, importer, byName } = stale;
      const values = stale.exports.filter(({ role }) => role === 'value');
      if (values.length === 0) return [];
      const names = list(values.map(({ name }) => `“${name}”`));
      const differs = byName && values.some((each) => each.differs === 'content');
      return {
        ...staleFinding(stale, values, update, runtime),
        severity: differs ? 'error' : 'warning',
        message: `${importer} keeps the old ${names} of ${module}.`,
        fix: fixFor(module, importer, names, runtime),
      };
    }),
};

function fixFor(module: string, importer: string, names: string, runtime: RuntimeState): string {
  const record = runtime.modules.get(module);
  if (runtime.overrides.get(module)?.policy === 'accept')
    return `Clear the override on ${module}, and reload.`;
  if (runtime.modules.get(importer)?.acceptedImports.includes(module))
    return `In ${importer}, use the module that the callback of accept() is given, and not the import.`;
  if (record?.ownPolicy === 'accept' && record.policySetBy === null)
    return `Take the accept() out of ${module}, so that its updates reach ${importer}.`;
  return `Move ${names} into a file without components that imports none, so that its updates reach ${importer}.`;
}
