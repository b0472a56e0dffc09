import type { Log } from "../../jobs/job.ts";
import { note } from "./terminal.ts";

/** For a command that runs jobs: its Redis, and a log that tells the user why the jobs stand still. */
export function queueOptions(): { redisUrl?: string; log: Log } {
  return {
    redisUrl: Deno.env.get("LITHOSCOPE_REDIS_URL") || undefined,
    log(event, fields) {
      const { error } = fields as { error?: string };
      if (event === "redis.up") note("Redis is back.");
      else if (event === "redis.down") note(`warning: ${error}. Jobs wait until it is back.`);
      else if (event === "redis.full") note(`warning: ${error}.`);
      else if (event === "queue.error" || event === "job.error") note(`${event} ${JSON.stringify(fields)}`);
    },
  };
}
