import { formatPrice } from '../lib/format.js';
import styles from './Greeting.module.css';

export default function Greeting() {
  return <p className={styles.greeting}>Orders from {formatPrice(2)}</p>;
}
