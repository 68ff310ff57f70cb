import type { AdapterHost } from '../../agent/host.ts';
import type { NextMessage } from '../../libraries/next.ts';
import { summarizeError } from '../bundlers/error-summary.ts';
import type { NextBundler } from './next-bundler.ts';

/** The first line of one of Turbopack's errors. */
const FILE_OF_ERROR = /^(\.\.?\/.+?)(:\d+:\d+)?$/m;

/** Each build repeats the errors that stand, and so does the server's greeting. Only a new one is a save that failed. */
export class CompileErrors {
  private standing?: string;

  constructor(
    private readonly host: AdapterHost,
    private readonly bundler: NextBundler,
  ) {}

  note({ type, errors: [error] = [] }: NextMessage): void {
    if (error?.message === this.standing) return;
    this.standing = error?.message;
    const name = error && (error.moduleName ?? FILE_OF_ERROR.exec(error.message)?.[1]);
    const changed = name ? [this.bundler.fileOf(name)] : [];
    const message = error && `${error.moduleName ? changed : ''} ${summarizeError(error.message)}`.trim();
    this.host.status.update({ compileError: message });
    if (message !== undefined && type === 'built')
      this.host.updates.skip({ changed, cause: { kind: 'compile-error', message } });
  }
}
