export function getServerSideProps() {
  throw new Error("a page failed");
}

export default function Page() {
  return null;
}
