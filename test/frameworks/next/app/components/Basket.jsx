'use client';

import dynamic from 'next/dynamic';
import { useState } from 'react';
import { formatPrice, labels, MOST_ITEMS } from '../lib/index.js';
import styles from './Basket.module.css';

const Chart = dynamic(() => import('./Chart.jsx'), { ssr: false });

export default function Basket({ stock }) {
  const [count, setCount] = useState(0);
  const [receipt, setReceipt] = useState('');
  const pay = async () => setReceipt((await import('../lib/receipt.js')).receiptFor(count));
  return (
    <section className={styles.basket}>
      <button id="add" onClick={() => setCount(Math.min(count + 1, MOST_ITEMS))}>
        {labels.add} {count}
      </button>
      <button id="pay" onClick={pay}>
        Pay {formatPrice(count * stock[0].price)}
      </button>
      <p>{receipt}</p>
      <Chart count={count} />
    </section>
  );
}
