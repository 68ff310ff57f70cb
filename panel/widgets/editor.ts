import { editorEndpointOf } from '../../runtime/analysis/editor-endpoint.ts';
import type { ViewContext } from '../view-context.ts';
import type { Action } from './controls.ts';
import { fileName } from './format.ts';

const UNCONFIRMED = 'It has another origin than the page, so whether it took the request is not known.';

export interface Position {
  line: number;
  column: number;
}

export function editorAction(context: ViewContext, module: string, position?: Position | null): Action {
  const { line, column } = position ?? { line: 1, column: 1 };
  const asked = `Asked the dev server to open ${fileName(module)}${position ? `:${line}` : ''}.`;
  return {
    label: 'Open in editor',
    run: () =>
      context.confirm(
        context.session
          .ask({ type: 'open-in-editor', module, line, column })
          .then(({ isConfirmed }) => (isConfirmed ? asked : `${asked} ${UNCONFIRMED}`)),
      ),
    disabledBecause: whyNoEditor(context, module),
  };
}

function whyNoEditor({ session }: ViewContext, module: string): string | undefined {
  if (!editorEndpointOf(session.runtime)) return 'This server has no way to open an editor.';
  if (session.runtime.modules.get(module)?.origin !== 'app') return "It is no loaded file of the app's.";
  return session.whyDisabled();
}
