export const GET = () => new Response("Prerendered.");
