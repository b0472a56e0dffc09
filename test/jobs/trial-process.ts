/** A process to kill: a worker, or given a data directory, what a server runs. */
import { startJobs } from "../../src/jobs/service.ts";
import { Store } from "../../src/store/store.ts";

const { directory, ...options } = JSON.parse(Deno.args[0]);
if (directory) await startJobs(Store.open(directory), options);
else (await import("../../src/jobs/redis-worker.ts")).startRedisWorker({ ...options, log() {} });
