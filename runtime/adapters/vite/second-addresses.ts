import type { StatusHost } from '../../agent/host.ts';
import { LIMITS } from '../../model/limits.ts';
import type { PageFactOf } from '../../model/records/page-fact.ts';

/** Reports the modules that ran a second time with no update behind that. */
export class SecondAddresses {
  private readonly facts = new Map<string, PageFactOf<'second-address'>>();

  constructor(private readonly status: StatusHost) {}

  note(module: string, urls: string[]): void {
    if (this.facts.size >= LIMITS.pageFacts) return;
    const inHtml = [...document.scripts].some(({ src }) => urls.includes(src));
    const addresses = urls.map((url) =>
      url.replace(/^\w+:\/\/[^/]+/, (origin) => (isOfOneOrigin(urls) ? '' : origin)),
    );
    this.facts.set(module, { kind: 'second-address', module, addresses, inHtml });
    this.status.report('second addresses', [...this.facts.values()]);
  }
}

function isOfOneOrigin(urls: string[]): boolean {
  return new Set(urls.map((url) => new URL(url).origin)).size === 1;
}
