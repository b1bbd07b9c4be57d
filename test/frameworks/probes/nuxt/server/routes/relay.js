export default defineEventHandler((event) => event.fetch(getHeader(event, "x-to")));
