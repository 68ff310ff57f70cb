export default function About() {
  return <h1>About the pantry</h1>;
}
