import { useState } from 'react';
import styles from './Basket.module.css';
import { price } from './price.js';

export default function Basket() {
  const [count, setCount] = useState(1);
  return (
    <button className={styles.basket} onClick={() => setCount(count + 1)}>
      {price(count * 5)} mark-0
    </button>
  );
}
