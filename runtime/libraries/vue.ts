import { baseName, type MountedComponent, type UiLibrary } from './ui-library.ts';

interface VNode {
  component?: Instance | null;
  suspense?: { activeBranch: VNode | null } | null;
  children?: unknown;
}

interface Instance {
  type: { name?: string; __name?: string; __file?: string };
  subTree: VNode | null;
  data: object;
  appContext: object;
  devtoolsRawSetupState?: object;
}

interface VueComponent extends MountedComponent {
  app: object;
}

type Container = Element & { __vue_app__?: object; _vnode?: VNode | null };

export const vue: UiLibrary<VueComponent> = {
  name: 'Vue',
  components: () => containers().flatMap(({ _vnode }) => componentsIn(_vnode)),
  whyRemounted: (before, after) => ({
    reason: before.app === after.app ? 'script-ran-again' : 'app-mounted-again',
  }),
  replaces: isVueComponent,
};

/** Its compiler gives each component the id by which updates find it. */
export function isVueComponent(exported: unknown): boolean {
  return Object.hasOwn(Object(exported), '__hmrId');
}

/** A hydrated app has no attribute, and is nearly always a child of the body. */
function containers(): Container[] {
  if (!('__VUE__' in window)) return [];
  return [...document.querySelectorAll<Container>('[data-v-app], body > *')].filter(
    (each) => each.__vue_app__,
  );
}

function componentsIn(vnode: VNode | null | undefined): VueComponent[] {
  if (!vnode) return [];
  const { component: instance, suspense, children } = vnode;
  if (!instance) {
    if (suspense) return componentsIn(suspense.activeBranch);
    return Array.isArray(children) ? children.flatMap(componentsIn) : [];
  }
  const { name, __name: compiledName, __file: file } = instance.type;
  return [
    {
      instance,
      file,
      app: instance.appContext,
      name: name ?? compiledName ?? (file ? baseName(file) : 'an unnamed component'),
      hasState:
        Object.keys(instance.data).length > 0 ||
        Object.values(instance.devtoolsRawSetupState ?? {}).some(isState),
      children: componentsIn(instance.subTree),
    },
  ];
}

/** A computed value has an effect, and a store outlives the component. */
function isState(value: unknown): boolean {
  const binding = Object(value);
  return binding.__v_isRef
    ? !binding.effect
    : Boolean(binding.__v_isReactive && !binding.__v_isReadonly && !binding.$id);
}
