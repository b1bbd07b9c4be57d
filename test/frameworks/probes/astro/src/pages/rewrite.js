export const GET = ({ rewrite, request }) => rewrite(request.headers.get("x-to"));
