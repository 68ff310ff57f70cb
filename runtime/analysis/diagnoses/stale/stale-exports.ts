import { list } from '../../../../common/format.ts';
import type { UpdateRecord } from '../../../model/records/update-record.ts';
import type { RuntimeState } from '../../../model/state.ts';
import { observedIn, rerunBy, travelledThrough } from '../../facts.ts';
import type { Diagnosis } from '../diagnosis.ts';
import { cutImport, staleFinding } from '../evidence.ts';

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
        fix: fixForCycle(module, update, runtime) ?? fixFor(module, importer, names, runtime),
      };
    }),
};

function fixForCycle(module: string, update: UpdateRecord, { modules }: RuntimeState): string | undefined {
  if (travelledThrough(update, module)) return undefined;
  const importers = rerunBy(update).filter((id) => modules.get(id)?.imports.includes(module));
  return importers.length > 0 ? `${cutImport(module, importers)} Then reload once.` : undefined;
}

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
