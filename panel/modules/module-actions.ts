import { outlookOf } from '../../runtime/analysis/save-outlook.ts';
import type { Override } from '../../runtime/model/records/module-record.ts';
import type { ViewContext } from '../view-context.ts';
import type { Action } from '../widgets/controls.ts';

export function moduleActions({ session }: ViewContext, module: string): Action[] {
  const forced = session.runtime.overrides.get(module)?.policy;
  const force = (policy: Override | null) => () => session.act({ type: 'force', module, policy });
  const reloads = outlookOf(session.runtime, [module]).outcome === 'reload';
  return [
    {
      label: 'Force accept',
      run: force('accept'),
      pressed: forced === 'accept',
      disabledBecause: session.whyDisabled('force-accept'),
    },
    {
      label: 'Force decline',
      run: force('decline'),
      pressed: forced === 'decline',
      disabledBecause: session.whyDisabled('force-decline'),
    },
    {
      label: 'Clear override',
      run: force(null),
      disabledBecause: session.whyDisabled() ?? (forced ? undefined : 'This module has no override.'),
    },
    {
      label: 'Re-run',
      run: () => session.act({ type: 'rerun', module }),
      hint: 'Run it again, as if it were saved unchanged',
      disabledBecause:
        session.whyDisabled('rerun') ??
        (reloads ? 'A save of this module would reload the page.' : undefined),
    },
  ];
}
