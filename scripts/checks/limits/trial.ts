import { ok } from "node:assert";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { max, sum } from "d3-array";
import { WatchedCommand } from "../../bench/watched-command.ts";
import type { Inputs } from "./inputs.ts";

export type Cases = Record<string, (trial: Trial) => Promise<unknown>>;
/** It throws unless the answer is a success. With a body it posts, unless `method` says otherwise. */
export type Ask = (path: string, body?: BodyInit, method?: string) => Promise<Response>;

/** How much work shows that something too long to finish has got under way. */
const START_CPU_SECONDS = 8;
const START_TIMEOUT_MS = 120_000;

/** One case's folder and processes, and what they cost. */
export class Trial {
  wasCutShort = false;
  readonly #folder = Deno.makeTempDirSync({ prefix: "lithoscope-limit-" });
  readonly #commands: WatchedCommand[] = [];

  constructor(readonly inputs: Inputs, private readonly capMegabytes: number) {}

  get megabytes(): number {
    return max(this.#commands, ({ megabytes }) => megabytes) ?? 0;
  }

  get cpuSeconds(): number {
    return sum(this.#commands, ({ cpuSeconds }) => cpuSeconds);
  }

  path(name: string): string {
    return join(this.#folder, name);
  }

  write(name: string, text: string): string {
    Deno.writeTextFileSync(this.path(name), text);
    return this.path(name);
  }

  /** Runs a command to its end, and gives what it printed. `words` is split at spaces, and `more` is not. */
  run(data: string, words: string, ...more: string[]): Promise<string> {
    return this.#spawn(data, [...words.split(" "), ...more]).output;
  }

  /** The same for a command that would take minutes. Gives its progress so far. */
  async start(data: string, words: string, ...more: string[]): Promise<string> {
    const command = this.#spawn(data, [...words.split(" "), ...more]);
    await this.letWork();
    return await command.stop();
  }

  /** Lets the latest process work for a while, after which the case counts as cut short. */
  async letWork(): Promise<void> {
    const command = this.#commands.at(-1)!;
    const [enough, deadline] = [command.cpuSeconds + START_CPU_SECONDS, Date.now() + START_TIMEOUT_MS];
    while (!command.hasEnded && command.cpuSeconds < enough) {
      ok(Date.now() < deadline, "it does no work");
      await sleep(100);
    }
    this.wasCutShort = !command.hasEnded;
  }

  async serve(data: string, work: (ask: Ask) => Promise<unknown>): Promise<void> {
    const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    probe.close();
    const token = crypto.randomUUID();
    const server = this.#spawn(data, ["serve", "--port", String(probe.addr.port)], token);
    const ask: Ask = async (path, body, method = body ? "POST" : "GET") => {
      const headers = { authorization: `Bearer ${token}` };
      const response = await fetch(`http://127.0.0.1:${probe.addr.port}${path}`, { method, body, headers });
      if (!response.ok) throw new Error(`${response.status} ${(await response.text()).slice(0, 400)}`);
      return response;
    };
    try {
      while (!server.hasEnded && !await ask("/healthz").then((answer) => answer.text(), () => "")) {
        await sleep(100);
      }
      await work(ask);
      await (await ask("/healthz")).text();
    } finally {
      await server.stop();
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.allSettled(this.#commands.map((command) => command.stop()));
    await Deno.remove(this.#folder, { recursive: true });
  }

  #spawn(data: string, args: string[], token = ""): WatchedCommand {
    const env = {
      LITHOSCOPE_DATA: data,
      LITHOSCOPE_TOKEN: token,
      LITHOSCOPE_REDIS_URL: "",
      LITHOSCOPE_INBOX: "",
    };
    this.#commands.push(new WatchedCommand(args, this.capMegabytes, env));
    return this.#commands.at(-1)!;
  }
}
