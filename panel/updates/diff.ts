import { structuredPatch, type StructuredPatchHunk } from 'diff';
import { html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { until } from 'lit/directives/until.js';
import { count } from '../../common/format.ts';
import type { FileChange } from '../../runtime/model/records/source-text.ts';
import type { UpdateRecord } from '../../runtime/model/records/update-record.ts';
import type { ViewContext } from '../view-context.ts';
import { section, subtle } from '../widgets/details.ts';
import { fileName } from '../widgets/format.ts';
import { editorIcon } from '../widgets/links.ts';

const OPTIONS = { context: 2, stripTrailingCr: true, maxEditLength: 1000 };
const MOST_LINES = 200;
const LONGEST_LINE = 400;

const SIGNS: Record<string, string> = { '+': 'added', '-': 'removed', ' ': '' };

interface DiffLine {
  sign: string;
  /** In the new text. */
  number?: number;
  text: string;
}

/** What the save changed, a section for each file of which both versions are at hand. */
export function diffSections(context: ViewContext, update: UpdateRecord): unknown {
  const { frame, runtime } = context.session;
  const changes = frame.changes?.of(runtime.info.id, update);
  const draw = (all: FileChange[]): unknown => all.map((change) => diffSection(context, change));
  return guard([changes, frame.status], () => (changes ? until(changes.then(draw), nothing) : nothing));
}

function diffSection(context: ViewContext, { file, before, after, isCompiled }: FileChange): TemplateResult {
  const hunks = structuredPatch(file, file, before, after, '', '', OPTIONS)?.hunks;
  const title = `Changes in ${isCompiled ? 'the output of ' : ''}${fileName(file)}`;
  if (!hunks) return section(title, subtle(`More than ${count(OPTIONS.maxEditLength, 'line')} differ.`));
  if (hunks.length === 0) return section(title, subtle('Only the ends of its lines differ.'));

  const lines = hunks.flatMap((hunk, index) => [
    ...(index > 0 ? [{ sign: ' ', text: '⋯' }] : []),
    ...linesOf(hunk),
  ]);
  const amountOf = (wanted: string): number => lines.filter(({ sign }) => sign === wanted).length;
  const firstChange = (hunks[0]?.newStart ?? 1) + lines.findIndex(({ sign }) => sign !== ' ');
  const editor = isCompiled
    ? nothing
    : editorIcon(context, file, { line: Math.max(1, firstChange), column: 1 });
  return section(
    `${title} (+${amountOf('+')} −${amountOf('-')})`,
    html`<div class="diff">${editor}${lines.slice(0, MOST_LINES).map(drawLine)}</div>
      ${lines.length > MOST_LINES ? subtle(`and ${count(lines.length - MOST_LINES, 'more line')}`) : nothing}`,
  );
}

function linesOf({ newStart, lines }: StructuredPatchHunk): DiffLine[] {
  let next = newStart;
  return lines
    .map((line) => ({ sign: line.charAt(0), text: line.slice(1) }))
    .filter(({ sign }) => sign in SIGNS)
    .map((line) => (line.sign === '-' ? line : { ...line, number: next++ }));
}

function drawLine({ sign, number, text }: DiffLine): TemplateResult {
  const shown = text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;
  return html`<div class="diff-line ${SIGNS[sign]}">
    <span class="figure">${number}</span><span>${sign}</span>
    <pre>${shown}</pre>
  </div>`;
}
