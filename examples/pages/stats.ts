import { html, type TemplateResult } from 'lit';
import { books } from '../books.ts';
import { bar } from '../components/bar.ts';

export function view(): TemplateResult {
  const rated = (stars: number): number => books.filter((book) => book.stars === stars).length;
  return html`
    <h2>How you rate them</h2>
    ${[5, 4, 3, 2, 1].map((stars) => bar(`${stars} ★`, rated(stars), books.length))}
  `;
}
