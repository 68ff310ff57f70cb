import { price } from './price.js';

export const DISCOUNT = { percent: 10 };

export default function Offers() {
  return <aside>{price(DISCOUNT.percent)} mark-0</aside>;
}
