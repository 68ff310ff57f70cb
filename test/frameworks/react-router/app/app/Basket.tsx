import { useState } from 'react';
import { price } from './price.ts';

export function Basket() {
  const [count, setCount] = useState(0);
  return <button onClick={() => setCount(count + 1)}>{price(count)} mark-0</button>;
}
