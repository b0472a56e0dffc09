import { Buffer } from "node:buffer";
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import { expect, onTestFinished } from "vitest";
import { QUEUE_NAME } from "../../src/jobs/redis.ts";
import { testWith } from "../needs.ts";
import { scratchFolder } from "../store/scratch-store.ts";
import { eventually, finished, startRedis, trialJobs, trialProcess, trialStore } from "./rig.ts";

const test = testWith("Redis");

async function setUp(options) {
  const { redisUrl } = await startRedis();
  const redis = new Redis(redisUrl, { maxRetriesPerRequest: null }).on("error", () => {});
  onTestFinished(() => redis.disconnect());
  const [store, events] = [trialStore(), []];
  const log = (event, { error }) => event === "job.succeeded" || events.push(`${event}: ${error}`);
  const jobs = await trialJobs(store, { redisUrl, log, ...options });
  const used = async () => Number(/used_memory:(\d+)/.exec(await redis.info("memory"))[1]);
  return { redisUrl, redis, store, jobs, events, used };
}

const large = (count) => Array(count).fill({ values: new Float32Array(50_000).fill(1) });
const FULL = [expect.stringMatching(/^redis.full: .* out of memory.*maxmemory/)];

test("results leave nothing behind in Redis", async () => {
  const { redis, jobs } = await setUp();
  expect((await jobs.wait(jobs.submitBatch("trial", large(8)).id)).children.succeeded).toBe(8);
  await eventually(async () => {
    const sizes = await Promise.all(
      (await redis.keys("*")).map((key) => redis.memory("USAGE", key, "SAMPLES", 0)),
    );
    expect(sizes.reduce((a, b) => a + b)).toBeLessThan(50_000);
  });
});

test("a batch larger than Redis gets through it, with the cause named once", async () => {
  const { redis, store, jobs, events, used } = await setUp();
  await redis.config("SET", "maxmemory", await used() + 2_500_000);
  const batch = await jobs.wait(jobs.submitBatch("trial", large(24)).id);
  expect(jobs.list({ parent: batch.id })).toMatchObject(Array(24).fill({ state: "succeeded", attempts: 1 }));
  expect(finished(store)).toHaveLength(24);
  expect(events).toEqual(FULL);
});

test("while Redis is full past a lease, a running job is stored and the others wait", async () => {
  const { redis, jobs, events } = await setUp({ leaseMs: 600 });
  const until = join(scratchFolder(), "open");
  const running = jobs.submit("trial", { values: Float32Array.of(1), until });
  await eventually(() => expect(jobs.get(running.id).progress?.stage).toBe("Trying"));
  await redis.config("SET", "maxmemory", 1);
  const waiting = jobs.submit("trial", { values: Float32Array.of(2) });
  await sleep(1000);
  writeFileSync(until, "");
  expect(await jobs.wait(running.id)).toMatchObject({ attempts: 1, result: { doubled: [2] } });
  expect(jobs.get(waiting.id)).toMatchObject({ state: "queued", attempts: 0 });
  await redis.config("SET", "maxmemory", 0);
  expect(await jobs.wait(waiting.id)).toMatchObject({ attempts: 1, result: { doubled: [4] } });
  expect(events).toEqual(FULL);
});

test("servers and workers that pass results as return values still work with these", async () => {
  const { redisUrl, redis: connection, jobs } = await setUp({ threads: 0 });
  const base64 = (value) => Buffer.from(serialize(value)).toString("base64");
  const worker = new Worker(QUEUE_NAME, () => ({ result: base64({ doubled: Float32Array.of(7) }) }), {
    connection,
  });
  expect((await jobs.wait(jobs.submit("trial", {}).id)).result.doubled).toEqual([7]);
  await worker.close();

  const queue = new Queue(QUEUE_NAME, { connection });
  await connection.sadd("wanted", "old");
  await queue.add("trial", { input: base64({ values: Float32Array.of(3) }), wanted: "wanted" }, {
    jobId: "old",
  });
  trialProcess({ redisUrl, leaseMs: 15_000 });
  const result = await eventually(async () => (await queue.getJob("old")).returnvalue.result);
  expect([...deserialize(Buffer.from(result, "base64")).doubled]).toEqual([6]);
  await queue.close();
});

test("a command gives up on a Redis that is not there, and a server says so once and waits", async () => {
  const { redisUrl, port, kill } = await startRedis();
  await kill();
  await expect(trialJobs(trialStore(), { redisUrl, needsRedis: true, connectMs: 300 }))
    .rejects.toThrow(/cannot be reached .*ECONNREFUSED.*unset LITHOSCOPE_REDIS_URL/);
  const events = [];
  const jobs = await trialJobs(trialStore(), { redisUrl, log: (event) => events.push(event) });
  const { id } = jobs.submit("trial", {});
  await sleep(400);
  await startRedis(port);
  await jobs.wait(id);
  expect(events).toEqual(["redis.down", "redis.up", "job.succeeded"]);
});

test("a wrong or missing password ends a command with one line, which does not hold it", async () => {
  const { redisUrl, port } = await startRedis(undefined, ["--requirepass", "right"]);
  const cwd = scratchFolder();
  const paths = Array.from({ length: 30 }, (_, i) => `${10 + i % 5},40,${11 + i % 7},43,${3 + i / 300},20`);
  writeFileSync(join(cwd, "paths.csv"), `lon1,lat1,lon2,lat2,velocity,period\n${paths.join("\n")}\n`);
  const main = fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url));
  const run = (url, ...args) =>
    new Promise((resolve) => {
      const options = { cwd, env: { ...Deno.env.toObject(), LITHOSCOPE_REDIS_URL: url }, timeout: 20_000 };
      execFile(Deno.execPath(), ["run", "-A", "--no-lock", main, ...args], options, (error, out, errors) =>
        resolve([error?.code, out, errors.replace(/^(warning: (?!Redis)).*\n/gm, "")]));
    });
  const failure = (
    cause,
  ) => [1, "", `error: Redis at 127.0.0.1:${port} ${cause}. Correct LITHOSCOPE_REDIS_URL\n`];
  for (const args of [["worker"], ["serve", "--port", "0"], ["tomography", "m", "paths.csv"]]) {
    expect(await run(redisUrl.replace("//", "//:wrong@"), ...args)).toEqual(failure("refuses the password"));
  }
  expect(await run(redisUrl, "worker")).toEqual(failure("needs a password"));
});
