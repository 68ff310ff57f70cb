import { useState } from 'react';
import styles from './Basket.module.css';
import { price } from './price.js';

export default function Basket() {
  const [count, setCount] = useState(0);
  return (
    <button className={styles.basket} onClick={() => setCount(count + 1)}>
      {price(count)} mark-0
    </button>
  );
}
