import { useEffect, useState } from 'react';
import { Link } from 'react-router';
import { Basket } from '../Basket.tsx';
import '../clock.ts';
import { stock } from '../stock.server.ts';

export const meta = () => [{ title: 'Home mark-0' }];

export const loader = () => ({ stock });

export default function Home({ loaderData }: { loaderData: { stock: string } }) {
  const [isReady, setReady] = useState(false);
  useEffect(() => setReady(true), []);
  return (
    <main>
      <h1>Home mark-0 {loaderData.stock}</h1>
      <Basket />
      <Link to="/about">About</Link>
      {isReady && <aside>Ready</aside>}
    </main>
  );
}
