export interface Book {
  title: string;
  stars: number;
}

export const books: Book[] = module.hot?.data?.books ?? [
  { title: 'Middlemarch', stars: 5 },
  { title: 'The Moonstone', stars: 4 },
  { title: 'Moby-Dick', stars: 3 },
];

export const changes = new EventTarget();

export function addBook(title: string): void {
  books.push({ title, stars: 0 });
  changes.dispatchEvent(new Event('change'));
}

export function rateBook(book: Book, stars: number): void {
  book.stars = stars;
  changes.dispatchEvent(new Event('change'));
}

if (module.hot) {
  module.hot.dispose(function keepBooks(data) {
    data.books = books;
  });
}
