import { price } from './price.js';

import.meta.webpackHot.accept();

export const logPrice = () => console.log(price(1));

addEventListener('resize', logPrice);
