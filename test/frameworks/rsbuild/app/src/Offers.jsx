export default function Offers() {
  return <aside>Offers mark-0</aside>;
}
