import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { permissionFlags } from "../../bin/permissions.js";

const root = fileURLToPath(new URL("../..", import.meta.url)).replace(/[\\/]$/, "");
export const TOKEN = "a-token-for-tests";

/** `lithoscope serve` on a free loopback port, with the permissions that the launcher gives it. */
export async function startServer(directory, flags = [], variables = {}, command = ["serve", "--json"]) {
  const args = [...command, "--data", directory, "--port", "0", ...flags];
  const env = { ...Deno.env.toObject(), LITHOSCOPE_TOKEN: TOKEN, LITHOSCOPE_REDIS_URL: "", ...variables };
  const permissions = permissionFlags(args, { root, cwd: root, env });
  const child = spawn(Deno.execPath(), ["run", ...permissions, "--no-lock", "src/cli/main.ts", ...args], {
    cwd: root,
    env,
  });
  const log = [];
  createInterface(child.stderr).on("line", (line) => log.push(line));
  let running = true;
  const ended = once(child, "close").finally(() => running = false);
  const signal = async (name) => {
    if (running) Deno.kill(child.pid, name);
    return (await ended)[0];
  };
  onTestFinished(() => signal("SIGKILL"));
  const [line] = await Promise.race([
    once(createInterface(child.stdout), "line"),
    ended.then(() => Promise.reject(new Error(`the server ended: ${log.join("\n")}`))),
  ]);
  const url = command.includes("--json") ? JSON.parse(line).url : line.split(" ").at(-1);
  return {
    url,
    line,
    log,
    signal,
    get: (path) => fetch(url + path),
    json: async (path) => (await fetch(url + path)).json(),
    put: (path, table) =>
      fetch(url + path, {
        method: "PUT",
        headers: { authorization: `Bearer ${TOKEN}`, "content-type": "text/csv" },
        body: table,
      }),
  };
}
