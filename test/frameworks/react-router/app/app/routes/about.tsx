export default function About() {
  return <p>About mark-0</p>;
}
