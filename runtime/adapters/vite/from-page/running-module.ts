import { natives } from '../../../agent/page/natives.ts';

interface CallSite {
  getFileName(): string | null | undefined;
  getFunctionName(): string | null;
  getEnclosingLineNumber(): number | null;
  getEnclosingColumnNumber(): number | null;
  isAsync(): boolean;
}

const DEEPEST_STACK = 200;
/** A page that is busy with callbacks is not loading modules, and must not pay for a look from each of them. */
const MOST_MISSES = 200;
const MISSES_WITHIN_MS = 100;

/** Tells from the stack which module's own top-level code is running. */
export class RunningModule {
  private isInCallback = false;
  private misses = 0;
  private missesSince = 0;

  /** Its address. Undefined in a callback. */
  look(): string | undefined {
    const outermost = callSites().findLast((site) => !site.isAsync());
    const isTopLevel =
      outermost?.getEnclosingLineNumber() === 1 &&
      outermost.getEnclosingColumnNumber() === 1 &&
      !outermost.getFunctionName();
    return isTopLevel ? (outermost.getFileName() ?? '') : undefined;
  }

  /** As `look`, for each call of a built-in that starts something: one look serves a whole callback. */
  glance(): string | undefined {
    if (this.isInCallback || this.isBusy()) return undefined;
    const address = this.look();
    if (address === undefined) void this.skipCallback();
    return address;
  }

  /** Modules are known to be on their way. */
  expect(): void {
    this.misses = 0;
  }

  private isBusy(): boolean {
    if (this.misses < MOST_MISSES) return false;
    if (natives.now() - this.missesSince > MISSES_WITHIN_MS) this.misses = 0;
    return this.misses > 0;
  }

  /** By `await`, which no library can fake. */
  private async skipCallback(): Promise<void> {
    if (this.misses++ === 0) this.missesSince = natives.now();
    this.isInCallback = true;
    await undefined;
    this.isInCallback = false;
  }
}

function callSites(): CallSite[] {
  const { stackTraceLimit, prepareStackTrace } = Error;
  Object.assign(Error, {
    stackTraceLimit: DEEPEST_STACK,
    prepareStackTrace: (_: Error, sites: unknown) => sites,
  });
  try {
    return new Error().stack as unknown as CallSite[];
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    if (prepareStackTrace) Error.prepareStackTrace = prepareStackTrace;
    else Reflect.deleteProperty(Error, 'prepareStackTrace');
  }
}
