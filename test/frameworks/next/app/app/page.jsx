import Link from 'next/link';
import Basket from '../components/Basket.jsx';
import Banner from '../components/Banner.jsx';
import Clock from '../components/Clock.jsx';
import { formatPrice } from '../lib/format.js';
import { loadStock } from '../lib/stock.js';

export default async function Home() {
  const stock = await loadStock();
  return (
    <main>
      <h1>mark-0</h1>
      <p>
        {stock[0].name} from {formatPrice(stock[0].price)}
      </p>
      <Basket stock={stock} />
      <Banner />
      <Clock />
      <Link href="/about">About</Link>
    </main>
  );
}
