import { price } from './price.js';
import shop from './shop.json';

const main = document.body.appendChild(document.createElement('main'));
const add = (tag, textContent) => main.append(Object.assign(document.createElement(tag), { textContent }));

add('h1', `${shop.name}, from ${price(5)}`);
const shelf = 'novels';
import(`./shelves/${shelf}.js`).then(({ title }) => add('aside', title));

import.meta.webpackHot.accept();
import.meta.webpackHot.dispose(() => main.remove());
