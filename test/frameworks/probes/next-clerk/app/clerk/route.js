import { auth } from "@clerk/nextjs/server";

export const GET = async () => Response.json((await auth()).userId);
