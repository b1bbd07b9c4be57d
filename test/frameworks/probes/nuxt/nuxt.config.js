export default {
  compatibilityDate: "2026-12-01",
  nitro: { prerender: { routes: ["/static"] } },
};
