import { seen } from "../../views";

export const dynamic = "force-dynamic";

async function save(form) {
  "use server";
  globalThis.saved = await seen("action", {}, { body: form.get("name") });
}

export default function Page() {
  return <form action={save}>{globalThis.saved}</form>;
}
