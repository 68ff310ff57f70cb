import './report-errors.ts';
import './locales/en.ts';
import './components/star-rating.ts';
import './title.ts';
import './shortcuts.ts';
import './app.ts';
