import { addTranslations } from '../libs/translations.ts';

addTranslations({
  shelf: 'Shelf',
  stats: 'Stats',
  about: 'About',
  title: 'Title of a book',
  add: 'Add',
});
