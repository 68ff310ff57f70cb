import { isStaticFile } from '../../../agent/page/download.ts';
import { ownFetch } from '../../../agent/page/own-requests.ts';
import { type Addresses, isPrebundled } from '../addresses.ts';
import { EMPTY_TEXT, type ModuleText, readModuleText, readStylesheet } from './module-text.ts';

/** Fewer than the six connections that a browser gives a server, so that the app's own requests never wait. */
const MOST_AT_ONCE = 4;
const PATIENCE_MS = 15_000;

/** Fetches the code of the page's modules again, once for each address. */
export class TextReader {
  /** Null for an address that holds nothing that Vite has compiled. */
  readonly texts = new Map<string, ModuleText | null>();
  private readonly reading = new Map<string, Promise<ModuleText | null>>();
  private readonly waiting: (() => void)[] = [];
  private active = 0;

  constructor(
    private readonly addresses: Addresses,
    /** False where the request is known to fail, which the browser would log as the app's error. */
    private readonly mayAsk: (address: string) => boolean,
  ) {}

  read(address: string, isStylesheet = false): Promise<ModuleText | null> {
    const known = this.texts.get(address);
    if (known !== undefined) return Promise.resolve(known);
    const reading =
      this.reading.get(address) ??
      this.inTurn(() => this.download(address, isStylesheet)).then((text) => {
        this.reading.delete(address);
        this.texts.set(address, text);
        return text;
      });
    this.reading.set(address, reading);
    return reading;
  }

  /** What the server has for this address now, which may be newer than what ran. */
  readLatest(address: string): Promise<ModuleText | null> {
    return this.inTurn(() => this.download(address, false, 'no-store'));
  }

  private async inTurn(download: () => Promise<ModuleText | null>): Promise<ModuleText | null> {
    if (this.active++ >= MOST_AT_ONCE) await new Promise<void>((resume) => this.waiting.push(resume));
    const text = await download().catch(() => null);
    this.active--;
    this.waiting.shift()?.();
    return text;
  }

  private async download(
    address: string,
    isStylesheet: boolean,
    cache: RequestCache = 'force-cache',
  ): Promise<ModuleText | null> {
    // Inside a bundled dependency there is nothing to save.
    if (isPrebundled(address)) return EMPTY_TEXT;
    if (!this.mayAsk(address)) return null;
    // Our request differs from the page's in `Origin`, and would cost a package its place in the cache.
    const keepsOutOfCache = isStylesheet || /[?&]v=/.test(address);
    const response = await ownFetch(address, {
      cache: keepsOutOfCache ? 'no-store' : cache,
      headers: isStylesheet ? { accept: 'text/css' } : {},
      priority: 'low',
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const served = await response.text();
    if (!response.ok || isStaticFile(response)) return null;
    if (isStylesheet) return readStylesheet(served);
    return response.headers.get('content-type')?.includes('javascript')
      ? readModuleText(served, address, this.addresses.nameOf(address)?.id ?? '')
      : null;
  }
}
