export default function Chart({ count }) {
  return <meter value={count} max={10} />;
}
