import { report } from "../report";

export default function ErrorPage({ text }) {
  return <p>{text}</p>;
}

ErrorPage.getInitialProps = ({ req }) => ({
  text: report("error", { req: { headers: req.headers, cookies: req.cookies } }),
});
