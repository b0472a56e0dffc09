import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url));
const POLL_MS = 20;

/**
 * A `lithoscope` command in a process of its own, which is killed if it passes a cap on memory. The cap is kept by
 * watching Linux's /proc, since V8 reserves far more address space than `ulimit` would allow.
 */
export class WatchedCommand {
  /** Its peak so far. */
  megabytes = 0;
  cpuSeconds = 0;
  hasEnded = false;
  /** What it printed. It rejects if the command fails or passes the cap. */
  readonly output: Promise<string>;
  readonly #child: Deno.ChildProcess;
  #isStopped = false;

  constructor(args: string[], private readonly capMegabytes = Infinity, env?: Record<string, string>) {
    const command: Deno.CommandOptions = {
      args: ["run", "-A", MAIN, ...args],
      env,
      stdout: "piped",
      stderr: "piped",
    };
    this.#child = new Deno.Command(Deno.execPath(), command).spawn();
    this.output = this.#watch();
    this.output.catch(() => {});
  }

  /** Gives what it has printed on standard error. */
  stop(): Promise<string> {
    this.#isStopped = true;
    if (!this.hasEnded) this.#child.kill("SIGKILL");
    return this.output;
  }

  async #watch(): Promise<string> {
    const timer = setInterval(() => this.#measure(), POLL_MS);
    const { code, signal, stdout, stderr } = await this.#child.output();
    this.hasEnded = true;
    clearInterval(timer);
    if (this.megabytes > this.capMegabytes) throw new Error(`it passed the cap of ${this.capMegabytes} MB`);
    const notes = new TextDecoder().decode(stderr);
    if (this.#isStopped && signal === "SIGKILL") return notes;
    if (code !== 0) throw new Error(`it ended with ${signal ?? code}: ${notes.trim().slice(-400)}`);
    return new TextDecoder().decode(stdout);
  }

  #measure(): void {
    try {
      const read = (name: string): string => readFileSync(`/proc/${this.#child.pid}/${name}`, "utf8");
      const [user, system] = read("stat").split(") ")[1]!.split(" ").slice(11, 13);
      this.cpuSeconds = (Number(user) + Number(system)) / 100;
      this.megabytes = Number(/VmHWM:\s*(\d+)/.exec(read("status"))![1]) * 1024 / 1e6;
      if (this.megabytes > this.capMegabytes) this.#child.kill("SIGKILL");
    } catch {
      // It has just ended.
    }
  }
}
