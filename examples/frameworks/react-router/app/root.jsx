export const loader = ({ request }) => request.headers.get("x-login") ?? "nobody";

export default function App({ loaderData }) {
  return (
    <html lang="en">
      <body>
        <p>{`Hello, ${loaderData}.`}</p>
      </body>
    </html>
  );
}
