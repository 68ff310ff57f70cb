import type { Instance } from './instances.ts';
import type { ServerModule } from './protocol.ts';

export const NOT_RUN_HERE =
  "It is not running in this page. Vite's server has compiled it, for another page, an earlier one or an import that has not come to its end, and passes updates through it.";
const NO_EXPORTS =
  'React Fast Refresh runs it again on a save, and then passes the update on, because it exports nothing.';
const UNSEEN_ACCEPT =
  "It calls accept(), but Vite's server has not seen that. It looks for the very text import.meta.hot.accept( in a module.";
const HANDLER_OUT_OF_REACH =
  'An update will not call its dispose handler: Vite calls only that of the module that is accepted, and this one is not.';

/** Of a module that has run. `isAccepted` says whether an override or an importer accepts its updates. */
export function warningsOf(
  { acceptsItself, acceptedImports }: ServerModule,
  { warnings, handler, refreshRefuses, hasAccepted }: Partial<Instance>,
  isAccepted: boolean,
): string[] {
  return [
    ...(warnings ?? []),
    ...(handler && !acceptsItself && !isAccepted ? [HANDLER_OUT_OF_REACH] : []),
    ...(hasAccepted && !acceptsItself && acceptedImports.length === 0 ? [UNSEEN_ACCEPT] : []),
    ...(refreshRefuses?.length === 0 ? [NO_EXPORTS] : []),
  ];
}
