import { formatPlace } from '../../../common/format.ts';
import type { CompileProblem } from '../wire.ts';

const TAG = 'hotscope-overlay';

const STYLES = `
  dialog {
    box-sizing: border-box; width: min(860px, 92vw); margin-top: 8vh; padding: 20px 24px;
    border: 0; border-top: 4px solid #ff6b5e; border-radius: 8px;
    background: #202124; color: #e8eaed; font: 14px/1.5 system-ui, sans-serif; text-align: left;
  }
  dialog::backdrop { background: rgb(0 0 0 / 0.55); }
  h2, pre { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
  h2 { margin: 0; color: #8ab4f8; overflow-wrap: anywhere; }
  p { margin: 4px 0 12px; color: #ffb4ab; font-size: 15px; font-weight: 600; white-space: pre-wrap; }
  pre { margin: 0 0 20px; padding: 12px; overflow: auto; border-radius: 4px; background: #111214; }
  footer { display: flex; align-items: center; justify-content: space-between; gap: 16px; color: #bdc1c6; }
  button { padding: 4px 14px; border: 1px solid #5f6368; border-radius: 14px; background: none; color: inherit; font: inherit; }
`;

/** Shows what keeps the app from compiling, over the running app. An empty list takes the overlay away. */
export function showProblems(problems: CompileProblem[]): void {
  document.querySelector(TAG)?.remove();
  if (problems.length === 0) return;

  const host = document.createElement(TAG);
  const dismiss = element('button', 'Dismiss');
  const dialog = element(
    'dialog',
    ...problems.flatMap(describe),
    element('footer', element('span', 'Save a fix and this goes away.'), dismiss),
  );
  dialog.ariaLabel = 'Compile errors';
  dismiss.onclick = () => dialog.close();
  dialog.onclose = () => host.remove();

  // A constructed sheet passes a CSP that would refuse a style element.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  const root = host.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [sheet];
  root.append(dialog);
  document.documentElement.append(host);
  dialog.showModal();
}

function describe(problem: CompileProblem): HTMLElement[] {
  const { message, frame } = problem;
  const place = formatPlace(problem);
  return [element('h2', place), element('p', message), ...(frame === null ? [] : [element('pre', frame)])];
}

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}
