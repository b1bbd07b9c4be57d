// A handler needs KeyCode, which the front end never sends.
import { rewrite, set, when } from "reheader";

const rules = [when(({ url }) => url.pathname.startsWith("/tasks/"), [set("KeyCode", 7)])];

for (const path of ["/tasks/1", "/health"]) {
  console.log(
    path,
    rewrite(new Request(`https://api.example${path}`), rules).headers.get("KeyCode"),
  );
}

// Prints:
// /tasks/1 7
// /health null
