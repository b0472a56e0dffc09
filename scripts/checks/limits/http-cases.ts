import { equal, ok } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { range, sum } from "d3-array";
import { depths, type Inputs, thousandRegions } from "./inputs.ts";
import type { Ask, Cases } from "./trial.ts";

type Case = Cases[string];
const MIB = 1 << 20;

/** One request to a model's route, or with a leading slash, to the root. */
function asking(
  model: Parameters<Inputs["with"]>[0],
  route: string,
  check: (answer: Response) => Promise<void>,
  body?: () => string,
): Case {
  const path = route.startsWith("/") ? route : `/v1/models/${model}/${route}`;
  return async (trial) =>
    trial.serve(await trial.inputs.with(model), async (ask) => check(await ask(path, body?.())));
}

/** Checks that some count in a JSON answer is at its limit, or within 2% of it. */
// deno-lint-ignore no-explicit-any
function near(limit: number, count: (answer: any) => number): (answer: Response) => Promise<void> {
  return async (answer) => {
    const found = count(await answer.json());
    ok(found <= limit && found >= 0.98 * limit, `the answer has ${found}, for a limit of ${limit}`);
  };
}

function atLeast(bytes: number): (answer: Response) => Promise<void> {
  return async (answer) => {
    let length = 0;
    for await (const chunk of answer.body!) length += chunk.length;
    ok(length >= bytes, `the answer has only ${length} bytes`);
  };
}

function points(depthOf: (i: number) => number | string): string {
  return JSON.stringify({
    points: range(200_000).map((i) => [-114 + i % 499 / 64, 37 + i % 401 / 64, depthOf(i)]),
  });
}

/** A station's draws as a table of nearly that many bytes. */
function drawsTable(bytes: number): Uint8Array<ArrayBuffer> {
  const table = new Uint8Array(bytes), encoder = new TextEncoder();
  let at = encoder.encodeInto("draw,depth,vs\n", table).written;
  for (let draw = 1;; draw++) {
    const rows = range(151).map((km) => `${draw},${km},${(3.5 + km / 200 + draw % 3 / 9).toFixed(3)}\n`)
      .join("");
    if (at + rows.length > bytes) return table.subarray(0, at);
    at += encoder.encodeInto(rows, table.subarray(at)).written;
  }
}

function uploading(body: () => BodyInit): Case {
  return (trial) =>
    trial.serve(trial.path("data"), async (ask) => {
      equal(
        (await (await ask("/v1/models/sent/stations/A?lon=0&lat=0", body(), "PUT")).json()).stationCount,
        1,
      );
    });
}

function curve(count: number): object {
  const x = range(count).map((i) => 8 + 40 * i / count);
  return { x, value: x.map((period) => 3 + period / 50), sd: x.map(() => 0.03) };
}

function stations(count: number, data: object, first = 0): object[] {
  return range(first, first + count).map((i) => ({ id: `S${i}`, lon: i % 250 / 10, lat: i / 2500, data }));
}

/** Each body must be queued whole, and the server is then left to work on them for a while. */
function inverting(bodies: () => { stations: object[]; sampler?: object }[], bytes = 0): Case {
  return (trial) =>
    trial.serve(trial.path("data"), async (ask: Ask) => {
      const batches: string[] = [];
      for (const body of bodies()) {
        const answer = await ask("/v1/models/inverted/inversions", JSON.stringify(body).padEnd(bytes));
        const { job, queued } = await answer.json();
        equal(queued, body.stations.length);
        batches.push(job);
      }
      await trial.letWork();
      const { jobs: [failed] } = await (await ask(`/v1/jobs?state=failed&parent=${batches[0]}`)).json();
      ok(!failed, `a job failed: ${JSON.stringify(failed?.error)}`);
    });
}

const FEW = { rayleighPhase: curve(8) };
/** 667.17 km long. */
const LINE = "line=-110,37,-110,43";

export const HTTP_CASES: Cases = {
  "http body and points": asking(
    "stations",
    "points",
    near(200_000, ({ mean }) => mean.length),
    () => points((i) => i % 150).padEnd(16 * MIB),
  ),
  "http depth forms": asking(
    "stations",
    "points",
    near(200_000, ({ mean }) => mean.length),
    () => points((i) => `${i % 32}:moho`),
  ),
  "http depths and quantiles": asking(
    "stations",
    `profile?lon=-110&lat=40&depths=${depths(5000)}&quantiles=${
      range(1, 102).map((i) => (i / 102).toFixed(3))
    }`,
    near(5000, ({ depth }) => depth.length),
  ),
  "http transect vertices": asking(
    "stations",
    `transect?depths=${depths(100)}`,
    near(10_000, ({ vertices }) => vertices.length),
    () =>
      JSON.stringify({
        type: "LineString",
        coordinates: range(10_000).map((i) => [-114 + i / 1250, 40 + Math.sin(i / 300)]),
      }),
  ),
  "http transect samples": asking(
    "stations",
    `transect?${LINE}&spacing=0.0334&depths=${depths(100)}`,
    near(2e6, ({ mean }) => mean.flat().length),
  ),
  "http transect depths as CSV": asking(
    "stations",
    `transect?${LINE}&spacing=1.68&depths=${depths(5000)}&format=csv`,
    atLeast(2e6 * 40),
  ),
  "http GeoTIFF pixels": asking("stations", "slice.tif?depth=30&width=5000&height=5000", atLeast(MIB)),
  "http GeoTIFF side": asking("stations", "slice.tif?depth=30&width=100000&height=250", atLeast(MIB)),
  "http stack": asking("stations", `slice.tif?depths=${depths(5000)}&width=100&height=100`, atLeast(MIB)),
  "http EDR cube": asking(
    "wide",
    "/edr/collections/wide/cube?bbox=0,0,25,20&z=0,30,60,90&resolution-x=1000&resolution-y=500&parameter-name=vs",
    near(2e6, ({ ranges }) => ranges.vs.values.length),
  ),
  "http export": asking("wide", `export.nc?depths=${depths(416)}`, atLeast(4 * 249_600_000)),
  "http contours": asking(
    "ridges",
    `contours.geojson?depth=0&values=${range(100).map((i) => (3.005 + i / 100).toFixed(3))}`,
    near(
      1e6,
      ({ features }) =>
        sum(
          features,
          ({ geometry }: { geometry: { coordinates: [][] } }) => geometry.coordinates.flat().length,
        ),
    ),
  ),
  "http regions": asking(
    "wide",
    `regions?depths=${depths(13)}`,
    near(1000, ({ regions }) => regions.length),
    thousandRegions,
  ),
  "http upload": uploading(() => drawsTable(64 * MIB)),
  "http upload unpacked": uploading(() => new Uint8Array(gzipSync(drawsTable(256 * MIB), { level: 4 }))),
  "http listeners": (trial) =>
    trial.serve(trial.path("data"), async (ask) => {
      const listeners: Response[] = [];
      while (listeners.length < 1000) listeners.push(await ask("/v1/events"));
      await (await ask("/healthz")).text();
      await Promise.all(listeners.map(({ body }) => body!.cancel()));
    }),
  // A batch is a job too.
  "http jobs": inverting(() => range(25).map((i) => ({ stations: stations(1998, FEW, 1998 * i) }))),
  "http inversion request": inverting(
    () => [{ stations: stations(2000, { rayleighPhase: curve(200) }) }],
    16 * MIB,
  ),
  "http inversion data": inverting(() => {
    const x = range(5000).map((i) => i / 100 - 5);
    const rf = {
      x,
      value: x.map((t) => 0.4 * Math.exp(-6 * t * t) + 0.1 * Math.exp(-6 * (t - 4) ** 2)),
      sd: x.map(() => 0.03),
    };
    const curves = Object.fromEntries(
      ["rayleighPhase", "rayleighGroup", "lovePhase", "loveGroup"].map((kind) => [kind, curve(200)]),
    );
    return [{
      stations: stations(1, { ...curves, rf: range(8).map(() => rf) }),
      sampler: { chains: 16, max_steps: 2e6 },
    }];
  }),
  "http inversion steps": inverting(
    () => [{ stations: stations(200, FEW), sampler: { chains: 16, max_steps: 2e6 } }],
  ),
  "http inversion transdimensional": inverting(() => [{
    stations: stations(200, FEW),
    sampler: { kind: "transdimensional", chains: 16, max_steps: 2e7 },
  }]),
};
