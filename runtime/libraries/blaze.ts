import { reportHandledError } from '../agent/aftermath/page-errors.ts';
import { afterCall } from '../agent/page/intercept.ts';
import { register } from '../agent/registrations.ts';
import type { MountedComponent, UiLibrary } from './ui-library.ts';

interface View {
  name: string;
  parentView: View | null;
  template?: object;
  _templateInstance?: object;
}

/** What Blaze itself puts on a template instance. Anything else is the app's state. */
const BUILT_IN = /^(view|data|firstNode|lastNode|_allSubsReady(Dep)?|_subscriptionHandles)$/;
const ADDS_TO_TEMPLATE = {
  events: 'an event map',
  onCreated: 'onCreated',
  onRendered: 'onRendered',
  onDestroyed: 'onDestroyed',
};

let inUse = false;

export const blaze: UiLibrary = {
  name: 'Blaze',
  components: () => (inUse ? mountedTemplates() : []),
  whyRemounted: () => ({ reason: 'always' }),
};

export function watchBlaze(Blaze: { Template?: { prototype: object } }): void {
  inUse = true;
  // Blaze catches what a helper throws, and logs only its text.
  afterCall(Blaze, '_reportException', (_, [error]) => reportHandledError(error));
  for (const [method, what] of Object.entries(ADDS_TO_TEMPLATE)) {
    afterCall(Blaze.Template?.prototype, method, ({ viewName }) =>
      register({ again: 'piles-up', action: `adds ${what} to ${viewName}` }),
    );
  }
}

function mountedTemplates(): MountedComponent[] {
  const top: MountedComponent[] = [];
  const known = new Map<View, MountedComponent[]>();
  /** The list in which the templates inside this view go. */
  const listFor = (view: View | null | undefined): MountedComponent[] => {
    if (!view) return top;
    let inside = known.get(view);
    if (!inside) {
      const siblings = listFor(view.parentView);
      inside = view.template ? [] : siblings;
      known.set(view, inside);
      const hasState = Object.keys(view._templateInstance ?? {}).some((key) => !BUILT_IN.test(key));
      if (view.template) siblings.push({ instance: view, name: view.name, hasState, children: inside });
    }
    return inside;
  };
  for (const element of document.querySelectorAll<Element & { $blaze_range?: { view?: View } }>('*'))
    listFor(element.$blaze_range?.view);
  return top;
}
