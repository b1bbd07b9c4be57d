import { report } from "../../report";

export default function handler(req, res) {
  const { headers, cookies, query } = req;
  res.send(report("endpoint", { req: { headers, cookies, query } }));
}
