import { html, type TemplateResult } from 'lit';

/** Strokes on a grid of 16 by 16. */
const PATHS = {
  reload: 'M13 8a5 5 0 1 1-1.6-3.7L13 6M13 2.5V6H9.5',
  export: 'M8 2.5v7.5M5 7l3 3 3-3M3 11v2.5h10V11',
  import: 'M8 10.5V3M5 6l3-3 3 3M3 11v2.5h10V11',
  close: 'M4 4l8 8M12 4l-8 8',
  filter: 'M2.5 4.5h11M4.5 8h7M6.5 11.5h3',
  source: 'M6 4.5L2.5 8 6 11.5M10 4.5L13.5 8 10 11.5',
  edit: 'M3 13l.6-3 7.2-7.2 2.4 2.4L6 12.4zM9.2 4.4l2.4 2.4',
  clear: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM4.2 4.2l7.6 7.6',
  chain: 'M4 3v6.5h8M9.5 7L12 9.5 9.5 12',
  check: 'M3.5 8.5l3 3 6-7',
  warning: 'M8 2.5l6 11H2zM8 6.5v3.2M8 11.5v.1',
  error: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM6 6l4 4M10 6l-4 4',
  info: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM8 7.5v3.2M8 5.4v.1',
  skip: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM5.5 8h5',
  pause: 'M6 4v8M10 4v8',
  flag: 'M4.5 13.5V3h7.5l-2 2.75 2 2.75H4.5',
  folded: 'M6.5 4.5L10 8l-3.5 3.5',
  unfolded: 'M4.5 6.5L8 10l3.5-3.5',
  ascending: 'M4.5 9.5L8 6l3.5 3.5',
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): TemplateResult {
  return html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${PATHS[name]}></path></svg>`;
}
