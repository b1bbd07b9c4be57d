export default function Page() {
  return <p>Prerendered.</p>;
}
