import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { findProgram } from "../needs.ts";
import { scratchFolder } from "../store/scratch-store.ts";
import { latticeTable } from "./lattice-table.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
// `deno task` puts a `node` of its own on the path, so only npm shows that the real one is installed.
const [program, ...launch] = findProgram("npm")
  ? ["node", join(root, "bin/lithoscope.js")]
  : [Deno.execPath(), "run", "-A", join(root, "src/cli/main.ts")];

test("a running server sees another process's import, and stops on a signal", async () => {
  const cwd = mkdtempSync(join(tmpdir(), "lithoscope-test-"));
  const options = { cwd, env: { ...Deno.env.toObject(), LITHOSCOPE_DATA: "here" } };
  const server = spawn(program, [...launch, "serve", "--port", "0", "--json"], options);
  onTestFinished(() => {
    server.kill();
    rmSync(cwd, { recursive: true });
  });
  const [line] = await once(createInterface(server.stdout), "line");
  const { url } = JSON.parse(line);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:[1-9]\d*$/);
  expect(await (await fetch(`${url}/v1/models`)).json()).toEqual({ models: [] });

  writeFileSync(join(cwd, "ramp.csv"), latticeTable());
  expect(spawnSync(program, [...launch, "import", "ramp", "ramp.csv"], options).status).toBe(0);
  expect(existsSync(join(cwd, "here"))).toBe(true);
  const point = await (await fetch(`${url}/v1/models/ramp/point?lon=-110&lat=40&depth=10`)).json();
  expect(point.mean).toBeCloseTo(3.4, 2);

  // Deno's `server.kill` would report the signal as the cause of the exit, whatever the process did with it.
  Deno.kill(server.pid, "SIGTERM");
  expect((await once(server, "exit"))[0]).toBe(0);
  await expect(fetch(`${url}/healthz`)).rejects.toThrow();
});

test.runIf(program === "node" && Deno.build.os === "linux").each(["nohup", ""])(
  "a hang-up of the whole job ends a server in order, unless under nohup (%s)",
  async (prefix) => {
    const line = `set -m; ${prefix} "$@" serve --port 0 --json & echo $!; wait $!`;
    const shell = spawn("bash", ["-c", line, "bash", program, ...launch], { cwd: scratchFolder() });
    const [exited, lines] = [once(shell, "close"), createInterface(shell.stdout)[Symbol.asyncIterator]()];
    let log = "";
    shell.stderr.on("data", (text) => log += text);
    const job = Number((await lines.next()).value);
    const { url } = JSON.parse((await lines.next()).value);
    Deno.kill(-job, "SIGHUP");
    if (prefix) {
      await sleep(500);
      expect((await fetch(`${url}/healthz`)).status).toBe(200);
      Deno.kill(job, "SIGTERM");
    }
    expect((await exited)[0]).toBe(0);
    expect(log).toContain('"event":"stopped"');
  },
);
