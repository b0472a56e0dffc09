import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";
import { startJobs } from "../../src/jobs/service.ts";
import { scratchFolder, scratchStore } from "../store/scratch-store.ts";

export const QUICK = {
  kinds: new URL("./trial-kinds.ts", import.meta.url).href,
  threads: 1,
  pollMs: 15,
  quietMs: 30,
  retryMs: 10,
};

export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

export function trialStore() {
  const store = scratchStore();
  store.database.run("CREATE TABLE finished (job TEXT)");
  return store;
}

export const finished = (store) => store.database.all("SELECT job FROM finished").map(({ job }) => job);

export async function trialJobs(store, options) {
  const jobs = await startJobs(store, { ...QUICK, ...options });
  onTestFinished(() => jobs.stop());
  return jobs;
}

/** Gives a function that kills it, which also runs when the test ends. */
function startProcess(program, args) {
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "inherit"] });
  const exited = once(child, "exit");
  const kill = () => (child.kill("SIGKILL"), exited);
  onTestFinished(() => kill());
  return kill;
}

export function trialProcess(options) {
  const script = fileURLToPath(new URL("./trial-process.ts", import.meta.url));
  return startProcess(Deno.execPath(), [
    "run",
    "-A",
    "--no-lock",
    script,
    JSON.stringify({ ...QUICK, ...options }),
  ]);
}

/** A real Redis on loopback that keeps nothing across a restart. */
export async function startRedis(port, flags = []) {
  const probe = Deno.listen({ hostname: "127.0.0.1", port: port ?? 0 });
  port = probe.addr.port;
  probe.close();
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--dir", scratchFolder()];
  const kill = startProcess("redis-server", [...args, ...flags]);
  await eventually(async () => (await Deno.connect({ hostname: "127.0.0.1", port })).close());
  return { redisUrl: `redis://127.0.0.1:${port}`, port, kill };
}
