import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { OpenAPIHono } from "@hono/zod-openapi";
import { Command } from "commander";
import { expect, onTestFinished, test, vi } from "vitest";
import { addInversionRoutes } from "../../routes/inversions.ts";
import { addInvertCommand } from "../../src/cli/invert/index.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { planRun } from "../../src/workflows/invert/plan.ts";
import { runInversions } from "../../src/workflows/invert/run.ts";
import { storedStations, submitInversions } from "../../src/workflows/invert/queue.ts";
import { storeInverted } from "../../src/workflows/invert/invert-kind.ts";
import { startJobs } from "../../src/jobs/service.ts";
import { queryPoint } from "../../src/query/point.ts";
import { queryStation, queryStations } from "../../src/query/stations.ts";
import { KINDS_MODULE } from "../../src/workflows/kinds.ts";
import { scratchFolder, scratchStore } from "../store/scratch-store.ts";

// A synthetic curve, typical of a continent.
const CURVE = { x: [10, 20, 40], value: [3.2, 3.5, 3.9], sd: [0.03, 0.03, 0.03] };
const ROWS = CURVE.x.map((x, i) => `${x} ${CURVE.value[i]} ${CURVE.sd[i]}\n`).join("");
const QUICK = { kind: "linear", draws: 20 };
const problem = (id, lon = 0, seed = 1) => ({
  id,
  lon,
  lat: 0,
  seed,
  data: { rayleighPhase: CURVE },
  options: { sampler: QUICK },
});

function runFile(more = "") {
  const folder = scratchFolder();
  const files = {
    "stations.csv": "station,lon,lat,elevation\nA,0,0,2000\nB,1,0,0\nBAD,0,1,0\nGONE,1,1,0\n",
    "A.txt": ROWS,
    "B.txt": ROWS,
    "BAD.txt": "10 3.2 -1\n",
    "run.toml": `stations = "stations.csv"\n[[data]]\nkind = "rayleigh-phase"\nfiles = "{station}.txt"\n` +
      `[sampler]\nkind = "linear"\ndraws = 20\n${more}`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return join(folder, "run.toml");
}

async function idleJobs(store) {
  const jobs = await startJobs(store, { kinds: KINDS_MODULE, threads: 1, pollMs: 1e6 });
  onTestFinished(() => jobs.stop());
  return jobs;
}

test("a run goes on past bad stations, and does not repeat finished ones", async () => {
  const store = scratchStore();
  const plan = await planRun(runFile(), store);
  expect(plan.failed).toEqual([
    { id: "BAD", error: expect.stringMatching(/BAD.txt, line 1/) },
    { id: "GONE", error: expect.stringMatching(/no such file/) },
  ]);
  const impossible = { ...problem("C"), options: { prior: { crust_vs: [5, 5.5], max_vs: 4 } } };
  plan.problems.unshift(impossible);
  const failed = await runInversions(store, "m", plan, { threads: 1, build: true });
  expect(failed).toEqual([{ id: "C", error: expect.stringMatching(/prior/) }]);
  expect([...storedStations(store, "m").keys()]).toEqual(["A", "B"]);
  expect(store.history.current("m")).toBeFalsy();

  const [, a, b] = plan.problems;
  const again = submitInversions(store, await idleJobs(store), "m", [a, { ...b, seed: 2 }], { labels: {} });
  expect(again).toMatchObject({ skipped: 1, queued: 1, attached: 0 });
}, 60_000);

test("unfinished jobs are joined, and one for an older problem is cancelled", async () => {
  const store = scratchStore();
  const jobs = await idleJobs(store);
  const first = submitInversions(store, jobs, "m", [problem("A"), problem("B")], { labels: {} });
  const second = submitInversions(store, jobs, "m", [problem("A"), problem("B", 0, 2)], { labels: {} });
  expect(second).toMatchObject({ attached: 1, queued: 1 });
  expect(second.jobs.get("A")).toBe(first.jobs.get("A"));
  expect(jobs.get(first.jobs.get("B")).state).toBe("cancelled");
});

test("a prior from a model that counts from sea level gains the station's elevation", async () => {
  const store = scratchStore();
  const file = runFile(
    '[prior]\nmoho = { model = "ref", plus_minus = 5 }\nsediment = { around = 1, plus_minus = 2 }',
  );
  await expect(planRun(file, store)).rejects.toThrow(/lithoscope import ref/);
  const stations = [[0, 0], [1, 0], [0, 1]].map(([lon, lat], i) => ({
    id: `${i}`,
    lon,
    lat,
    profiles: {},
    surfaces: { moho: { kind: "moments", mean: 40 } },
  }));
  await importStations(store, "ref", {
    stations,
    units: { moho: "km" },
    depthDatum: "sea-level",
    warnings: [],
  });
  const { problems } = await planRun(file, store);
  expect(problems.map(({ options }) => options.prior)).toEqual([
    { moho: [37, 47], sediment: [0, 3] },
    { moho: [35, 45], sediment: [0, 3] },
  ]);
});

test("a station that did not converge is listed, flagged and left out until it is asked for", async () => {
  const store = scratchStore();
  const put = (id, lon, mean, converged) =>
    storeInverted(store, "m", {
      id,
      lon,
      lat: 0,
      profiles: {},
      surfaces: { moho: { kind: "moments", mean, sd: 1 } },
      inversion: { converged, rhat: converged ? 1 : 2, ess: 300 },
    }, { problem: problem(id, lon), labels: {}, build: false });
  const built = async (settings) => {
    await buildModel(store, "m", { settings });
    return store.model("m");
  };
  put("STUCK", 0.5, 60, false);
  await expect(built()).rejects.toThrow(/no station of m converged/);
  put("A", 0, 30, true);
  put("B", 1, 30, true);
  const without = await built();
  expect(queryPoint(without, { lon: 0.5, lat: 0 })).toMatchObject({
    mean: expect.closeTo(30, 3),
    nearestStationKm: expect.closeTo(55.6, 1),
  });
  expect(queryStations(without).features[2].properties).toMatchObject({ converged: false, inVolume: false });
  expect(queryStation(without, { id: "STUCK" })).toMatchObject({ inversion: { rhat: 2 }, inVolume: false });
  await built({ unconverged: "include" });
  expect(queryPoint(await built(), { lon: 0.5, lat: 0 }).mean).toBeGreaterThan(35);
});

test("the command inverts one station, and its route draws the result", async () => {
  const [store, file] = [scratchStore(), runFile()];
  const program = new Command().option("--data <dir>").option("--json");
  addInvertCommand(program);
  const output = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => vi.restoreAllMocks());
  const flags = "invert m --json --station A --lon 250 --lat 40 --sampler linear --set prior.moho=30,45 " +
    "--set sampler.draws=20 --unconverged include";
  await program.parseAsync(
    [...flags.split(" "), "--data", store.directory, "--rayleigh-phase", join(file, "../A.txt")],
    { from: "user" },
  );
  const { stations: [station], version } = JSON.parse(output.mock.calls[0][0]);
  expect(station).toMatchObject({ id: "A", lon: -110, converged: expect.any(Boolean) });
  expect(station.misfit.rayleighPhase).toBeLessThan(2);
  expect(Object.keys(station.surfaces.moho)).toEqual(["mean", "sd", "median", "lower", "upper"]);
  expect(station.surfaces.moho.lower).toBeGreaterThanOrEqual(30);
  expect(station.surfaces.moho.upper).toBeLessThanOrEqual(45);

  const app = new OpenAPIHono();
  addInversionRoutes(app, { store, writeGuard: (_, next) => next() });
  store.refresh();
  const svg = await (await app.request(`/v1/models/m@${version}/stations/A/inversion?format=svg`)).text();
  for (const words of ["Rayleigh phase", "Prior and posterior", "R-hat"]) expect(svg).toContain(words);
  expect(svg).not.toContain("NaN");
}, 60_000);

test("HTTP queues inline data within its limits, and takes no paths", async () => {
  const store = scratchStore();
  const [app, jobs] = [new OpenAPIHono(), await idleJobs(store)];
  app.onError((error) => new Response(error.message, { status: 400 }));
  addInversionRoutes(app, { store, jobs, writeGuard: (_, next) => next() });
  const station = { id: "A", lon: 0, lat: 0, data: { rayleighPhase: CURVE } };
  const post = (body) =>
    app.request("/v1/models/m/inversions", { method: "POST", body: JSON.stringify(body) });
  for (
    const [body, reason] of [
      [{ stations: [{ ...station, data: { rayleighPhase: "A.txt" } }] }, /rayleighPhase/],
      [{ stations: [station, station] }, /twice/],
      [{ stations: [{ ...station, data: {} }] }, /no data/],
      [{ stations: [station], sampler: { max_steps: 1e7 } }, /limit/],
      [{ stations: [station], prior: { mohoo: 3 } }, /mohoo/],
    ]
  ) expect(await (await post(body)).text()).toMatch(reason);
  expect(jobs.list()).toEqual([]);
  const accepted = await post({ stations: [station] });
  const { job } = await accepted.json();
  expect([accepted.status, jobs.get(job).children.queued]).toEqual([202, 1]);
  expect(await (await post({ stations: [station] })).json()).toMatchObject({ job, queued: 0, attached: 1 });
});
