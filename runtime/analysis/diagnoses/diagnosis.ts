import type { Problem } from '../../model/records/problem.ts';
import type { UpdateRecord } from '../../model/records/update-record.ts';
import type { RuntimeState } from '../../model/state.ts';

export interface Finding extends Pick<Problem, 'severity' | 'module' | 'message' | 'evidence' | 'fix'> {
  location?: Problem['location'];
  /** Tells two troubles of one module apart. */
  subject?: string;
  /** By default, what an update showed holds until its files are saved again or its module runs again. */
  holds?: boolean;
}

/** One kind of trouble: pure functions from facts to what they show. */
export interface Diagnosis {
  code: string;
  /** From what holds for the page now. */
  inPage?(runtime: RuntimeState): Finding[];
  /** From one update's record. */
  inUpdate?(update: UpdateRecord, runtime: RuntimeState): Finding[];
  /** Whether it still matters in the page that the update's reload has brought. */
  outlivesReload?: boolean;
}

/** A fix that ends in code. */
export function withCode(sentence: string, code: string): string {
  return `${sentence}\n${code}`;
}
