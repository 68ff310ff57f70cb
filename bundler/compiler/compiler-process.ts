import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { builtFile } from '../../common/node/package-root.ts';
import { CompileError } from '../compile-error.ts';
import type { JobReply, JobRequest } from './jobs.ts';

const BATCH_SIZE = 50;
/** Enough that the process never waits for work. */
const MOST_UNANSWERED = 1000;
const PATIENCE_MS = 120_000;
const V8_FLAGS = [
  // Room to walk a syntax tree that is as deep as the limits allow.
  '--stack-size=4000',
  // Nearly all that a job allocates is garbage by the next, so fewer and larger collections cost less.
  '--min-semi-space-size=16',
];

interface Job {
  request: JobRequest;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** The process ended, or had to be ended, while it had this job and no other. */
export class CompilerCrash extends CompileError {}

/**
 * A child process that runs jobs in order, and is replaced when it dies. A thread would not do:
 * a stack overflow or a panic in a native parser ends its whole process.
 */
export class CompilerProcess {
  private child?: ChildProcess;
  private readonly waiting: Job[] = [];
  private readonly sent: Job[] = [];
  /** After a crash, this many jobs go one at a time, to find the one that caused it. */
  private suspects = 0;
  private watchdog?: NodeJS.Timeout;

  constructor(private readonly patienceMs = PATIENCE_MS) {}

  get load(): number {
    return this.waiting.length + this.sent.length;
  }

  run(request: JobRequest): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ request, resolve, reject });
      if (this.sent.length === 0 || this.waiting.length >= BATCH_SIZE) this.send();
    });
  }

  start(): ChildProcess {
    if (this.child) return this.child;
    const child = (this.child = fork(builtFile('node/compiler.js'), {
      execArgv: V8_FLAGS,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    }));
    let output = '';
    child.stderr?.on('data', (text) => (output = (output + text).slice(0, 2000)));
    child.on('message', (replies: JobReply[]) => child === this.child && this.receive(replies));
    child.on('error', ({ message }) => this.recover(child, `could not run: ${message}`));
    child.on('close', (status, signal) => {
      const lastWords = /^.*(error\b|panicked).*/im.exec(output)?.[0].trim();
      this.recover(child, `crashed on this file (${lastWords ?? signal ?? `status ${status}`})`);
    });
    // The watchdog alone keeps us alive, and only while there is work.
    for (const handle of [child, child.channel, child.stderr as Socket | null]) handle?.unref();
    return child;
  }

  /** The next job starts another. */
  stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private send(): void {
    const room = this.suspects > 0 ? 1 : MOST_UNANSWERED;
    while (this.waiting.length > 0 && this.sent.length < room) {
      const batch = this.waiting.splice(0, Math.min(BATCH_SIZE, room));
      this.sent.push(...batch);
      const child = this.start();
      // A failed write is followed by 'close', which says more.
      child.send(
        batch.map(({ request }) => request),
        () => {},
      );
      this.watchdog ??= setTimeout(
        () => this.recover(child, `had not finished this file after ${this.patienceMs / 1000} seconds`),
        this.patienceMs,
      );
    }
  }

  private receive(replies: JobReply[]): void {
    for (const [index, job] of this.take(replies.length).entries()) {
      const reply = replies[index] as JobReply;
      if ('error' in reply) job.reject(new CompileError(reply.error.message, reply.error.place));
      else job.resolve(reply.result);
    }
    if (this.suspects > 0) this.suspects--;
    if (this.sent.length > 0) this.watchdog?.refresh();
    this.send();
  }

  private recover(child: ChildProcess, what: string): void {
    if (child !== this.child) return;
    this.stop();
    const unanswered = this.take(this.sent.length);
    if (unanswered.length === 1) unanswered[0]?.reject(new CompilerCrash(`The compiler ${what}.`));
    else this.waiting.unshift(...unanswered);
    this.suspects = unanswered.length > 1 ? Math.min(unanswered.length, BATCH_SIZE) : 0;
    this.send();
  }

  private take(count: number): Job[] {
    if (count === this.sent.length) {
      clearTimeout(this.watchdog);
      this.watchdog = undefined;
    }
    return this.sent.splice(0, count);
  }
}
