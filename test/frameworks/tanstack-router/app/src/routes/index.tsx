import { createFileRoute } from '@tanstack/react-router';
import { Basket } from '../Basket.tsx';
import { stock } from '../stock.ts';

export const Route = createFileRoute('/')({ loader: () => stock, component: Home });

function Home() {
  return (
    <aside>
      Home mark-0 {Route.useLoaderData()} <Basket />
    </aside>
  );
}
