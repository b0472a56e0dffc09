import type { Command } from "commander";
import { integer } from "../../routes/plain-parameters.ts";
import { InputError } from "../errors.ts";
import { TIMING } from "../jobs/timing.ts";
import { logJobEvent } from "../log.ts";
import { exitSoon } from "./shell/exit.ts";
import { addAction } from "./shell/flags.ts";
import { print, printJson } from "./shell/terminal.ts";

export function addWorkerCommand(program: Command): void {
  const command = program.command("worker")
    .description("Takes jobs from the queue at $LITHOSCOPE_REDIS_URL. It needs no data directory.");
  addAction(command, {
    threads: integer("threads", "How many jobs to run at once. Default: one for each core.")
      .refine((threads) => threads >= 1 && threads <= 1024, "it must be from 1 to 1024").optional(),
  }, async ({ threads = navigator.hardwareConcurrency, json }) => {
    const redisUrl = Deno.env.get("LITHOSCOPE_REDIS_URL");
    if (!redisUrl) throw new InputError("set LITHOSCOPE_REDIS_URL to the Redis address that the server uses");
    const { startRedisWorker } = await import("../jobs/redis-worker.ts");
    const { KINDS_MODULE: kinds } = await import("../workflows/kinds.ts");
    const worker = startRedisWorker({ ...TIMING, redisUrl, threads, kinds, log: logJobEvent });

    const { promise: stopAsked, resolve: stop } = Promise.withResolvers<void>();
    for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, () => stop());
    const { host } = new URL(redisUrl);
    try {
      await worker.check();
      if (json) printJson({ redis: host, threads });
      else print(`Taking jobs from ${host}, ${threads} at a time`);
      const refusal = await Promise.race([stopAsked, worker.refused]);
      if (refusal) throw refusal;
    } finally {
      await worker.stop();
      exitSoon();
    }
  });
}
