import { list, count, formatChain } from '../../../../common/format.ts';
import { predictSave } from '../../rules/index.ts';
import { explainRefreshRefusal } from '../../save-outlook.ts';
import { type Diagnosis, withCode } from '../diagnosis.ts';

/** Fast Refresh takes a module only if it exports nothing but components, and does not say which export is in the way. */
export const fastRefreshRefused: Diagnosis = {
  code: 'fast-refresh-refused',
  inPage: (runtime) =>
    [...runtime.modules.values()].flatMap((module) => {
      const { id, refreshRefuses } = module;
      if (!refreshRefuses) return [];
      const { outcome, reruns, blockers } = predictSave(runtime, [id]);
      const others = refreshRefuses.filter(({ flaw }) => flaw === 'no-component');
      return {
        severity: outcome === 'reload' ? 'warning' : 'info',
        module: id,
        message: explainRefreshRefusal(module),
        evidence: [
          `It exports ${(module.exports ?? refreshRefuses.map(({ name }) => name)).join(', ')}.`,
          outcome === 'reload'
            ? `A save of it is not accepted: ${formatChain(blockers[0]?.chain ?? [])}.`
            : `A save of it re-runs ${count(reruns.length, 'module')}.`,
        ],
        fix:
          others.length > 0
            ? `Move ${list(others.map(({ name }) => name))} into a file without components, and import it from there.`
            : withCode(
                'Give the component a name that starts with a capital:',
                'export default function Name() {}',
              ),
      };
    }),

  // Vite's Fast Refresh takes a constant until its value changes, which only the update shows.
  outlivesReload: true,
  inUpdate: ({ invalidations = [], outcome }, { modules }) =>
    invalidations.flatMap(({ module, message = '' }) => {
      const name = /"(.+)" export is incompatible/.exec(message)?.[1];
      if (name === undefined || modules.get(module)?.refreshRefuses) return [];
      return {
        severity: outcome === 'reload' ? 'warning' : 'info',
        module,
        message: `React Fast Refresh did not take ${module}, because its export “${name}” is not a component, and had changed.`,
        evidence: [`It called invalidate(): ${message}`],
        fix: `Move ${name} into a file without components, and import it from there.`,
      };
    }),
};
