export default { prerender: ["/static"] };
