import { html, type TemplateResult } from 'lit';

const SMALLEST_PERCENT = 20;
const LARGEST_PERCENT = 80;
const KEY_STEPS: Record<string, number> = { ArrowLeft: 5, ArrowUp: 5, ArrowRight: -5, ArrowDown: -5 };

/** The handle between a table and its details, which take `percent` of their parent, beside or below the table. */
export function splitter(percent: number, onResize: (percent: number) => void): TemplateResult {
  const resize = (wanted: number): void =>
    onResize(Math.round(Math.max(SMALLEST_PERCENT, Math.min(wanted, LARGEST_PERCENT))));
  const drag = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    const handle = currentTarget as HTMLElement;
    if (!handle.hasPointerCapture(pointerId) || !handle.parentElement) return;
    const { right, bottom, width, height } = handle.parentElement.getBoundingClientRect();
    const stacked = handle.offsetWidth > handle.offsetHeight;
    resize(100 * (stacked ? (bottom - clientY) / height : (right - clientX) / width));
  };
  return html`<div
    class="splitter"
    role="separator"
    tabindex="0"
    aria-label="Size of the details"
    aria-valuenow=${percent}
    @pointerdown=${(event: PointerEvent) => (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId)}
    @pointermove=${drag}
    @keydown=${({ key }: KeyboardEvent) => resize(percent + (KEY_STEPS[key] ?? 0))}
  ></div>`;
}
