import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ENV, ROOT } from "./runtimes.js";

/** Runs a command to its end and resolves to what it printed. A failure rejects, with the output. */
export async function run([file, ...args], options) {
  try {
    return (
      await promisify(execFile)(file, args, { cwd: ROOT, env: ENV, timeout: 240_000, ...options })
    ).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}
