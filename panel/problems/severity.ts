import { html, nothing, type TemplateResult } from 'lit';
import type { Problem, Severity } from '../../runtime/model/records/problem.ts';
import { status, type Tone } from '../widgets/controls.ts';

export const TONES: Record<Severity, Tone> = { error: 'bad', warning: 'warning', info: 'waiting' };

export function severityStatus(severity: Severity, text: string = severity): TemplateResult {
  return status(TONES[severity], severity, text);
}

/** For a row of another table, whose worst problem this is. */
export function problemMark(problem: Problem | undefined): TemplateResult | typeof nothing {
  return problem
    ? html`<span class="mark" title=${problem.message}>${severityStatus(problem.severity)}</span>`
    : nothing;
}
