import 'basket/basket';
import { fmt } from './fmt.js';

document.title = fmt('Shop');
import.meta.webpackHot.accept();
