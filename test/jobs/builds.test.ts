import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { OpenAPIHono } from "@hono/zod-openapi";
import { expect, test } from "vitest";
import { addEventsRoute, EVENT_LIMITS } from "../../routes/events.ts";
import { addJobsRoutes } from "../../routes/jobs.ts";
import { problemFromError } from "../../routes/problem.ts";
import { BusyError } from "../../src/errors.ts";
import { storeStations } from "../../src/workflows/import/stations.ts";
import { Ledger } from "../../src/jobs/ledger.ts";
import { LIMITS } from "../../src/limits.ts";
import { flatVs, lattice, station } from "../routes/served-models.ts";
import { eventually, trialJobs, trialStore } from "./rig.ts";

function arrive(store, i, model = "m") {
  storeStations(store, model, {
    ...lattice(flatVs),
    stations: [station(`S${i}`, -110 + i % 2, 40 + i, flatVs)],
  });
}

function jobsApp(parts) {
  const app = new OpenAPIHono();
  addJobsRoutes(app, { ...parts, writeGuard: (_, next) => next() });
  addEventsRoute(app, parts);
  return app.onError((error) => problemFromError(error));
}

test("a burst is one build, a stream cannot postpone it, and a later arrival gets the next", async () => {
  const store = trialStore();
  const jobs = await trialJobs(store, { quietMs: 60_000, maxWaitMs: 200 });
  jobs.submit("trial", { until: join(store.directory, "never") });
  const burst = [0, 1, 2].map((i) => (arrive(store, i), jobs.request("build", "M").id));
  expect(new Set(burst).size).toBe(1);
  await eventually(() => expect(jobs.request("build", "m").id).not.toBe(burst[0]));
  expect(jobs.get(burst[0]).state).toBe("running");
  await eventually(() => expect(store.history.keys("m")).not.toEqual([]));
  arrive(store, 3);
  const next = await jobs.wait(jobs.request("build", "m").id);
  expect([jobs.get(burst[0]).result.stationCount, next.result.stationCount]).toEqual([3, 4]);
  expect(store.model("m").version).toBe(next.result.version);
});

test("an owed build is announced; a cancelled or failed one is not queued again, and the version stays", async () => {
  const store = trialStore();
  const stop = new AbortController();
  const app = jobsApp({ store, stopping: stop.signal });
  const [heard, other] = ["M", "x"].map(async (id) => (await app.request(`/v1/events?model=${id}`)).text());
  arrive(store, 0);
  const jobs = await trialJobs(store);
  const { version } = (await jobs.wait("1")).result;

  await store.withLock("m", async () => {
    arrive(store, 1);
    await eventually(() => expect(jobs.get("2").state).toBe("running"));
    const answer = await jobsApp({ store, jobs }).request("/v1/jobs/2", { method: "DELETE" });
    expect(await answer.json()).toMatchObject({ state: "cancelled" });
    await sleep(100);
  });
  for (const id of ["S0", "S1"]) store.models.removeStation("m", id);
  store.models.wantBuild("m");
  await eventually(() => expect(jobs.get("3").state).toBe("failed"));
  await sleep(250);
  expect((await (await app.request("/v1/jobs?model=m")).json()).jobs).toMatchObject([
    { attempts: 1, error: "m has no stations to build from" },
    { state: "cancelled" },
    { state: "succeeded" },
  ]);
  expect(store.model("m").version).toBe(version);
  stop.abort();
  expect(await heard).toContain(`event: version\ndata: {"model":"m","version":"${version}"}\n\n`);
  expect(await heard).toMatch(/event: job\ndata: {"id":"3".*"state":"failed"/);
  expect(await other).not.toContain("event:");
});

test("bad requests and too much work are refused", async () => {
  const store = trialStore();
  const jobs = await trialJobs(store, { threads: 0 });
  jobs.submit("trial", {});
  jobs.checkRoom(LIMITS.queuedJobs - 1);
  expect(() => jobs.checkRoom(LIMITS.queuedJobs)).toThrow(BusyError);
  expect(() => jobs.submit("toString", {})).toThrow(/not a kind/);
  const stop = new AbortController();
  const app = jobsApp({ store, jobs, stopping: stop.signal });
  const status = async (path) => (await app.request(`/v1/${path}`)).status;
  const paths = ["jobs/1", "jobs/2", "jobs/x", "jobs?state=done", "jobs?limit=0", "jobs?parent=9"];
  expect(await Promise.all(paths.map(status))).toEqual([200, 404, 404, 400, 400, 404]);
  for (let i = 0; i < EVENT_LIMITS.listeners; i++) expect(await status("events")).toBe(200);
  expect(await status("events")).toBe(429);
  stop.abort();
});

test("the last 1,000 ended jobs are kept, and every unfinished one", () => {
  const { database } = trialStore();
  const ledger = new Ledger(database);
  database.transaction(() => {
    const ids = Array.from({ length: 1006 }, () => ledger.add({ kind: "trial", sort: "portable" }));
    for (const id of ids.slice(1)) ledger.cancel(id);
  });
  expect(ledger.counts()).toMatchObject({ queued: 1, cancelled: 1000 });
  expect(["1", "6", "7"].map((id) => ledger.find(id)?.state)).toEqual(["queued", undefined, "cancelled"]);
});

test("a build that is stopped goes on after a restart, as its first attempt", async () => {
  const store = trialStore();
  arrive(store, 0);
  const jobs = await trialJobs(store);
  await store.withLock("m", async () => {
    await eventually(() => expect(jobs.get("1").state).toBe("running"));
    jobs.stop();
    await sleep(100);
  });
  await jobs.stop();
  expect([jobs.get("1").state, store.versions("m")]).toEqual(["queued", []]);
  expect(await (await trialJobs(store)).wait("1")).toMatchObject({ state: "succeeded", attempts: 1 });
});
