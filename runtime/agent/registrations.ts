import { LIMITS } from '../model/limits.ts';
import type { Registration } from '../model/records/module-record.ts';
import type { Adapter } from './adapter.ts';
import { currentScope, type Owner } from './effects/ownership.ts';
import { afterCall } from './page/intercept.ts';

// What modules do that cannot be undone, and so does not bear a second run.

interface Registered {
  registrations: Registration[];
  /** The custom elements that it asked for before it defined any. */
  lookedUp: Set<string>;
  /** Those that an earlier run of its module defined, and that it found there. */
  foundDefined: Set<string>;
  /** The event of the page's load that it, or a package that it called, listened for. */
  loadEvent?: string;
}

const byRun = new WeakMap<Owner, Registered>();
const elementDefiners = new Map<string, string>();

/** Gives a registration to the module that is running, if one is. */
export function register(registration: Registration): void {
  const registrations = current()?.registrations;
  if (registrations && registrations.length < LIMITS.observationsPerUpdate) registrations.push(registration);
}

export function registeredBy(run: Owner | undefined): Readonly<Registered> | undefined {
  return run && byRun.get(run);
}

export function noteLoadListener(event: string): void {
  const registered = current();
  if (registered) registered.loadEvent ??= event;
}

/** The event of the page's load that a module's own code waits for, without looking whether that is over. */
export async function awaitedLoadEvent(
  run: Owner | undefined,
  adapter: Adapter,
): Promise<string | undefined> {
  const event = registeredBy(run)?.loadEvent;
  if (!run || event === undefined) return undefined;
  const source = (await adapter.readSource?.(run.module).catch(() => undefined)) ?? '';
  const namesIt = new RegExp(`addEventListener\\(\\W+${event}\\b`).test(source);
  return namesIt && !source.includes('readyState') ? event : undefined;
}

/** Watches the platform's own registries. */
export function watchRegistrations(): void {
  const { prototype } = CustomElementRegistry;
  afterCall(prototype, 'get', (_, [name], defined) => {
    if (!defined) return void current()?.lookedUp.add(name);
    const module = currentScope()?.owner.module;
    if (module === undefined || elementDefiners.get(name) !== module || isDefinedByThisRun(name)) return;
    current()?.foundDefined.add(name);
    register(definition(name, 'skipped'));
  });
  afterCall(prototype, 'define', (registry, [name]) => {
    const module = currentScope()?.owner.module;
    // What replaces `define` on the registry may well allow a second call, as the polyfills for HMR do.
    if (module === undefined || registry !== customElements || Object.hasOwn(registry, 'define')) return;
    elementDefiners.set(name, module);
    register(definition(name, current()?.lookedUp.has(name) ? 'skipped' : 'throws'));
  });
  afterCall(CSS, 'registerProperty', (_, [{ name }]) =>
    register({ again: 'throws', action: `registers the CSS property ${name}` }),
  );
}

function definition(name: string, again: Registration['again']): Registration {
  return { again, action: `defines the element <${name}>` };
}

function isDefinedByThisRun(name: string): boolean {
  const { action } = definition(name, 'throws');
  return current()?.registrations.some((each) => each.action === action) === true;
}

function current(): Registered | undefined {
  const owner = currentScope()?.owner;
  if (owner && !byRun.has(owner))
    byRun.set(owner, { registrations: [], lookedUp: new Set(), foundDefined: new Set() });
  return owner && byRun.get(owner);
}
