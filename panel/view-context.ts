import type { Session } from './store/session.ts';

/** What every view is given. A new one comes with each change of the store. */
export interface ViewContext {
  session: Session;
  /** Selects a module in the Modules tab. */
  showModule(id: string): void;
  showUpdate(id: number): void;
  openSource(url: string, line?: number, column?: number): void;
  /** The text of a file in Sources, if it is there. */
  readSource(url: string): Promise<string | undefined>;
  copy(text: string): void;
  /** Shows what `work` resolves to for a moment, or why it failed. */
  confirm(work: Promise<string | undefined>): void;
}
