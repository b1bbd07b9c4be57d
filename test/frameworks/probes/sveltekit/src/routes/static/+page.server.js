export const prerender = true;

export const load = async ({ fetch }) => ({ text: await (await fetch("/text")).text() });
