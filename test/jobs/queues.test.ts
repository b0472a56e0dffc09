import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { testWith } from "../needs.ts";
import { scratchFolder } from "../store/scratch-store.ts";
import { eventually, finished, startRedis, trialJobs, trialProcess, trialStore } from "./rig.ts";

const redisTest = testWith("Redis");
const values = Float32Array.of(1.5, 4);
const gate = () => join(scratchFolder(), "open");
const begun = (jobs, id) => eventually(() => expect(jobs.get(id).progress?.stage).toBe("Trying"));

describe.each([
  ["SQLite", test, () => ({})],
  ["Redis", redisTest, startRedis],
])("on %s", (_, test, startQueue) => {
  async function setUp(options) {
    const { redisUrl } = await startQueue();
    const store = trialStore();
    return { store, redisUrl, jobs: await trialJobs(store, { redisUrl, ...options }) };
  }

  test("a batch keeps typed arrays, retries faults but not bad input, and counts its failures", async () => {
    const { store, jobs } = await setUp();
    const inputs = [{ values }, { fail: "broken" }, { refuse: "bad" }, { values: Float32Array.of(-1) }];
    const batch = await jobs.wait(jobs.submitBatch("trial", inputs).id);
    expect(batch).toMatchObject({
      state: "succeeded",
      error: "3 of 4 jobs failed",
      progress: { done: 4, total: 4, remainingSeconds: 0 },
      children: { succeeded: 1, failed: 3 },
    });
    expect(jobs.list()).toEqual([batch]);
    const children = jobs.list({ parent: batch.id }).reverse();
    expect(children).toMatchObject([
      { state: "succeeded", attempts: 1, result: { type: "Float32Array", doubled: [3, 8] } },
      { state: "failed", attempts: 3, error: "broken" },
      { state: "failed", attempts: 1, error: "bad" },
      { state: "failed", attempts: 1, error: "negative" },
    ]);
    expect(finished(store)).toEqual([children[0].id]);
  });

  test("files take effect in order, and are built", async () => {
    const published = [];
    const { store, jobs } = await setUp({
      threads: 2,
      onSettled: ({ result }) => result?.published && published.push(result.version),
    });
    const read = (rows) => {
      const bytes = new TextEncoder().encode(`station,lon,lat,depth,vs\n${rows.join("\n")}\n`);
      return jobs.submit("read", { bytes, name: "a.csv" }, { model: "m" });
    };
    read(Array.from({ length: 2000 }, (_, i) => `A,-110,40,${i / 100},3`));
    const bad = read(["A,-110,400,0,3", "A,-110,400,20,3"]);
    const last = read(["A,-111,41,0,3", "A,-111,41,20,4"]);
    expect((await jobs.wait(last.id)).result).toMatchObject({ replaced: 1, stationCount: 1 });
    expect(jobs.get(bad.id)).toMatchObject({ state: "failed", error: expect.stringContaining("a.csv") });
    expect(store.posteriors.ofModel("m", {})).toMatchObject([{ lon: -111 }]);
    await eventually(() =>
      expect([store.models.owedBuilds(), published.at(-1)]).toEqual([[], store.model("m").version])
    );
  });

  test("cancelling a batch of 5,000 frees the thread of a job that would never end", async () => {
    const { store, jobs } = await setUp();
    const batch = jobs.submitBatch("trial", Array(5000).fill({ until: gate() }));
    await eventually(() => expect(jobs.get(batch.id).state).toBe("running"));
    expect(jobs.cancel(batch.id)).toMatchObject({ state: "cancelled", children: { cancelled: 5000 } });
    const next = await jobs.wait(jobs.submit("trial", { values }).id);
    expect(finished(store)).toEqual([next.id]);
  });

  test("a stop costs no attempt, a killed server costs one, and the job is finished once", async () => {
    const { store, jobs, redisUrl } = await setUp();
    const until = gate();
    const { id } = jobs.submit("trial", { values, until });
    await begun(jobs, id);
    await jobs.stop();
    expect(jobs.get(id)).toMatchObject({ state: "queued", attempts: 0 });

    const kill = trialProcess({ directory: store.directory, redisUrl });
    await begun(jobs, id);
    const heir = await trialJobs(store, { redisUrl });
    expect(heir.get(id)).toMatchObject({ state: "running", attempts: 1 });
    await kill();
    writeFileSync(until, "");
    expect(await heir.wait(id)).toMatchObject({ state: "succeeded", attempts: 2, error: null });
    expect(finished(store)).toEqual([id]);
  });
});

redisTest("a killed worker's job is finished by another, once", async () => {
  const { redisUrl } = await startRedis();
  const [store, until] = [trialStore(), gate()];
  const jobs = await trialJobs(store, { redisUrl, threads: 0 });
  const { id } = jobs.submit("trial", { values, until });
  const kill = trialProcess({ redisUrl, leaseMs: 900 });
  await begun(jobs, id);
  await kill();
  writeFileSync(until, "");
  trialProcess({ redisUrl, leaseMs: 900 });
  expect(await jobs.wait(id)).toMatchObject({ state: "succeeded", attempts: 2, result: { doubled: [3, 8] } });
  expect(finished(store)).toEqual([id]);
});

redisTest(
  "two data directories get their own results from a Redis that dies and comes back empty",
  async () => {
    const { redisUrl, port, kill } = await startRedis();
    const [stores, until] = [[trialStore(), trialStore()], gate()];
    const a = await trialJobs(stores[0], { redisUrl });
    const b = await trialJobs(stores[1], { redisUrl, threads: 0 });
    const first = a.submit("trial", { values: Float32Array.of(1), until });
    await begun(a, first.id);
    await kill();
    const second = b.submit("trial", { values: Float32Array.of(2) });
    writeFileSync(until, "");
    await startRedis(port);
    expect(await Promise.all([a.wait(first.id), b.wait(second.id)])).toMatchObject([
      { attempts: 1, result: { doubled: [2] } },
      { attempts: 1, result: { doubled: [4] } },
    ]);
    expect(stores.map(finished)).toEqual([["1"], ["1"]]);
    await Promise.all([a.stop(), b.stop()]);
  },
);
