import { predict } from '../../../analysis/propagation.ts';
import { viteRule } from '../../../analysis/rules/vite.ts';
import type { ViteParts } from '../graph-source.ts';
import type { ViteUpdate } from '../vite-client.ts';

/** Earlier releases take no import map once a module has loaded. */
const FIRST_CHROME = 133;

export function canRenew(): boolean {
  return Number(/Chrome\/(\d+)/.exec(navigator.userAgent)?.[1] ?? FIRST_CHROME) >= FIRST_CHROME;
}

interface Renewal {
  /** What the server has in its importers' code. */
  served: string;
  renewed: string;
}

/**
 * Gives modules new addresses without the server, for a re-run. The server goes on naming the old address in each
 * importer's code, so an import map leads every later instance of an importer to the new one.
 */
export class Renewals {
  private readonly renewals = new Map<string, Renewal>();
  private readonly mapped = new Set<string>();

  constructor(private readonly parts: Pick<ViteParts, 'modules' | 'instances'>) {}

  renew(id: string): void {
    const { modules, instances } = this.parts;
    const timestamp = Math.max(Date.now(), (modules.timestampOf(id) ?? 0) + 1);
    const reruns = predict(viteRule, modules.tabView, [id]).reruns.filter(
      (each) => !modules.isOutdated(each),
    );
    for (const each of reruns) {
      const { url = each } = modules.server.modules.get(each) ?? {};
      const address = instances.all.get(each)?.address ?? modules.addresses.of(url);
      const earlier = this.renewals.get(each);
      const served = earlier?.renewed === address ? earlier.served : address;
      this.renewals.set(each, { served, renewed: modules.addresses.of(url, timestamp) });
    }
    modules.stamp(reruns, timestamp);
  }

  /** Call it before the client imports anything for these. */
  mapFor(updates: ViteUpdate[]): void {
    const { modules } = this.parts;
    const scopes: Record<string, Record<string, string>> = {};
    for (const [id, { served, renewed }] of this.renewals) {
      // Fast Refresh has a module import itself.
      for (const importer of [id, ...modules.server.importersOf(id)]) {
        const { url = importer } = modules.server.modules.get(importer) ?? {};
        for (const timestamp of new Set([modules.timestampOf(importer), updates[0]?.timestamp])) {
          const scope = modules.addresses.of(url, timestamp);
          const isRunning = this.parts.instances.all.get(importer)?.address === scope;
          if (timestamp === undefined || isRunning || this.mapped.has(`${scope} ${served}`)) continue;
          this.mapped.add(`${scope} ${served}`);
          (scopes[scope] ??= {})[served] = renewed;
        }
      }
    }
    if (Object.keys(scopes).length > 0) addImportMap({ scopes });
  }

  /** A save has overtaken the re-run. */
  forget(ids: string[]): void {
    for (const id of ids) this.renewals.delete(id);
  }
}

function addImportMap(map: object): void {
  const { nonce = '' } = document.querySelector<HTMLElement>('meta[property=csp-nonce], script[nonce]') ?? {};
  const script = Object.assign(document.createElement('script'), { type: 'importmap', nonce });
  script.textContent = JSON.stringify(map);
  document.head.append(script);
  script.remove();
}
