const COMPONENT_NAME = /^[A-Z]/;
const COMPONENT_TAGS = new Set<unknown>([Symbol.for('react.memo'), Symbol.for('react.forward_ref')]);

/**
 * In Vite, React Fast Refresh accepts any module with a component, and invalidates it afterwards unless each
 * export is a component or has kept its value. Returns why it always will, as a clause, where the exports show that.
 */
export function whyRefreshInvalidates(exports: object): string | undefined {
  const entries = Object.entries(exports);
  if (entries.length === 0) return 'it exports nothing';
  const [name] = entries.find(([, value]) => Object(value) === value && !holdsComponents(value)) ?? [];
  return name && `its export “${name}” is not a component`;
}

function holdsComponents(value: object): boolean {
  if (isComponent(value)) return true;
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  const members = Object.values(Object.getOwnPropertyDescriptors(value));
  return members.length > 0 && members.every((member) => isComponent(member.value));
}

function isComponent(value: unknown): boolean {
  if (typeof value !== 'function') return COMPONENT_TAGS.has(Object(value).$$typeof);
  const { prototype, name } = value;
  if (prototype?.isReactComponent) return true;
  const hasMethods = prototype && Object.getOwnPropertyNames(prototype).length > 1;
  return !hasMethods && COMPONENT_NAME.test(name);
}
