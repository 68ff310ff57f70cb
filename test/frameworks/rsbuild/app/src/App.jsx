import { lazy, Suspense } from 'react';
import Basket from './Basket.jsx';
import shop from './shop.json';

const Offers = lazy(() => import('./Offers.jsx'));

export default function App() {
  return (
    <main>
      <h1>{shop.name} mark-0</h1>
      <Basket />
      <Suspense>
        <Offers />
      </Suspense>
    </main>
  );
}
