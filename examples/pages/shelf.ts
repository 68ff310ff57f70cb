import { html, type TemplateResult } from 'lit';
import { addBook, type Book, books, rateBook } from '../books.ts';
import { translate } from '../libs/translations.ts';

function submit(event: SubmitEvent): void {
  event.preventDefault();
  const form = event.target as HTMLFormElement;
  addBook(String(new FormData(form).get('title')));
  form.reset();
}

function row(book: Book): TemplateResult {
  const rate = ({ detail }: CustomEvent<number>): void => rateBook(book, detail);
  return html`<li>${book.title} <star-rating .stars=${book.stars} @rate=${rate}></star-rating></li>`;
}

export function view(): TemplateResult {
  return html`
    <h2>On the shelf</h2>
    <ul class="books">
      ${books.map(row)}
    </ul>
    <form @submit=${submit}>
      <input name="title" required aria-label=${translate('title')} placeholder=${translate('title')} />
      <button>${translate('add')}</button>
    </form>
  `;
}
