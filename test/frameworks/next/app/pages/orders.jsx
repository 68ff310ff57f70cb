import Greeting from '../components/Greeting.jsx';
import { loadStock } from '../lib/stock.js';

export async function getServerSideProps() {
  return { props: { stock: await loadStock() } };
}

export default function Orders({ stock }) {
  return (
    <main>
      <h1>Orders of {stock[0].name}</h1>
      <Greeting />
    </main>
  );
}
