import { cross, range } from "d3-array";
import { expect, test } from "vitest";
import { readBytes } from "../../src/formats/models/read.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { querySlice } from "../../src/query/slice.ts";
import { anomalyFrom } from "../../src/query/transect-anomaly.ts";
import { flatVs, lattice } from "../routes/served-models.ts";
import { openService } from "./service.ts";

const { store, client } = await openService();
const close = (values) => values.map((value) => value === null ? null : expect.closeTo(value, 5));

let count = 0;
async function add(lon, lat, variables, more = {}) {
  const id = `grid-${++count}`;
  await importGrid(store, id, {
    columns: lon.length,
    rows: lat.length,
    lon,
    lat,
    variables,
    warnings: [],
    ...more,
  });
  return client(id);
}

const speeds = (lon, lat, depths, valueAt) => ({
  unit: "km/s",
  depths,
  mean: Float32Array.from(
    cross([...depths.keys()], lat, lon),
    ([level, y, x]) => valueAt(x, y, depths[level], level),
  ),
});

test("uneven axes are served on their own nodes, linear between them, and with nothing beyond", async () => {
  const [lon, lat, plane] = [
    [240, 240.3, 241.5],
    [10, 10.25, 12],
    (x, y, z) => 3 + 0.1 * (x - 240) + 0.2 * (y - 10) + z / 100,
  ];
  const model = await add(lon, lat, { vs: speeds(lon, lat, [0, 50], plane) });
  expect(
    await model.points([[240.3, 10.25, 0], [-119, 11, 20], [241.5, 12, 50], [241.6, 11, 20], [241, 9.9, 20]]),
  ).toMatchObject({
    mean: close([3.08, 3.5, 4.05, null, null]),
    lower: Array(5).fill(null),
    uncertainty: "none",
  });
  expect(await model.json("")).toMatchObject({
    method: "grid",
    stationCount: 0,
    bounds: [-120, 10, -118.5, 12],
  });
  expect((await model.request("/validation")).status).toBe(400);
});

test("a global grid is interpolated across its seam", async () => {
  const [lon, lat] = [range(5, 360, 10), [-10, 10]];
  const model = await add(lon, lat, { vs: speeds(lon, lat, [0], (x) => x === 5 ? 4 : x === 355 ? 3 : 5) });
  expect((await model.points([[0, 0, 0], [-2.5, 0, 0], [362.5 - 360, 0, 0], [180, 0, 0]])).mean).toEqual([
    3.5,
    3.25,
    3.75,
    5,
  ]);
});

test("a depth listed twice is a jump, water is no data, and ranges and picks come from each node", async () => {
  const [lon, lat] = [[0, 1], [0, 1]];
  const vs = speeds(
    lon,
    lat,
    [0, 2, 2, 30, 30, 60],
    (_x, _y, _z, level) => [0, 0, 3.6, 3.6, 4.4, 4.4][level],
  );
  const model = await add(lon, lat, {
    vs: { ...vs, sd: vs.mean.map(() => 0.1) },
    vp: speeds(lon, lat, [0, 60], () => 6),
  });
  expect(await model.points([1, 29.9, 30, "20:40", "0:10"].map((depth) => [0.5, 0.5, depth]))).toMatchObject({
    mean: close([null, 3.6, 4.4, 4, null]),
    sd: close([null, 0.1, 0.1, 0.1, null]),
    uncertainty: "posterior",
  });
  expect((await model.point(0, 0, 0, { variable: "vp" })).mean).toBeNull();
  expect((await model.point(0, 0, undefined, { variable: "moho", pick: "vs:4.2" })).mean).toBe(30);
});

test("each node of a layered grid keeps its own boundaries exactly", async () => {
  const bases = [10.37, 20, 30, 40];
  const model = await add([0, 1], [0, 1], {
    vs: {
      unit: "km/s",
      depths: null,
      nodeDepths: Float32Array.from([[0, 0, 0, 0], bases, bases, [60, 60, 60, 60]].flat()),
      mean: Float32Array.from([3, 3, 4, 4].flatMap((vs) => Array(4).fill(vs))),
    },
  });
  expect((await model.points([[0, 0, 10.36], [0, 0, 10.37], [0.5, 0, 15], [1, 1, 60], [1, 0, "10:30"]])).mean)
    .toEqual([3, 4, 3.5, 4, 3.5]);
});

test("a projected grid is found from the positions of its nodes", async () => {
  const place = (i, j) => [179 + 0.1 * i + 0.03 * j + 0.001 * i * j, 50 + 0.1 * j - 0.02 * i];
  const nodes = cross(range(20), range(30));
  const model = await add(
    nodes.map(([j, i]) => place(i, j)[0]),
    nodes.map(([j, i]) => place(i, j)[1]),
    { moho: { unit: "km", depths: null, mean: Float32Array.from(nodes, ([j, i]) => 30 + i + j / 10) } },
    { columns: 30, rows: 20, projected: true },
  );
  const indices = [[0, 0], [29, 19], [17.3, 4.5], [2, 18], [-0.5, 10], [15, 19.5]];
  expect((await model.points(indices.map((at) => place(...at)))).mean).toEqual(
    close([30, 60.9, 47.75, 33.8, null, null]),
  );
});

test("grids and stations are not mixed in one model", async () => {
  const vs = speeds([0, 1], [0, 1], [0], () => 3);
  const { id } = await add([0, 1], [0, 1], { vs });
  await expect(importStations(store, id, lattice(flatVs))).rejects.toThrow(/takes no stations/);
  await importStations(store, "stations", lattice(flatVs), { build: false });
  await expect(
    importGrid(store, "stations", {
      columns: 2,
      rows: 2,
      lon: [0, 1],
      lat: [0, 1],
      variables: { vs },
      warnings: [],
    }),
  )
    .rejects.toThrow(/model of stations/);
});

test("an anomaly can be measured from a 1-D reference, and a probability from the interval's own distribution", async () => {
  const [lon, lat, globe] = [[0, 1], [0, 1], [[-180, 0], [-90, 90]]];
  const vs = speeds(lon, lat, [0, 100], (x) => 4 + 0.2 * x);
  const model = await add(lon, lat, { vs: { ...vs, sd: vs.mean.map(() => 0.1) } });
  const reference = await add(...globe, { vs: speeds(...globe, [0, 100], (_x, _y, z) => 3 + z / 50) });
  const view = querySlice(store.model(model.id), {
    depth: 50,
    threshold: 4.1,
    referenceModel: store.model(reference.id),
  });
  const row = (stat) =>
    [...view.sample(stat, Float64Array.of(0, 0.5, 1, 2), Float64Array.of(0.5))].map((v) =>
      Number.isNaN(v) ? null : v
    );
  expect(row("anomaly")).toEqual([0, 2.5, 5].map((percent) => expect.closeTo(percent, 4)).concat(null));
  expect(row("probability")).toEqual(close([0.158655, 0.5, 0.841345, null]));
  expect((await model.json("/legend.json", { depth: 50, stat: "anomaly", reference: reference.id })).title)
    .toContain(`from ${reference.id}`);
  expect((await model.request("/legend.json", { depth: 50, stat: "probability" })).status).toBe(400);
});

test("a table's variance is rooted, its resistivity is no density, and its azimuth is left out", async () => {
  const rows = cross([0, 1], [0, 1], [0, 10], (lon, lat, depth) => `${lon},${lat},${depth},3.5,0.04,2.5,175`);
  const text = ["lon,lat,depth,vs,vs_var (km2/s2),rho (ohm.m),azimuth", ...rows, ""].join("\n");
  await importStations(store, "table", await readBytes(new TextEncoder().encode(text), "synthetic.csv"), {});
  expect(Object.keys(store.model("table").manifest.units).sort()).toEqual(["resistivity", "vs"]);
  expect((await client("table").point(0, 0, 5)).sd).toBeCloseTo(0.2, 2);
});

test("a perturbation, or a mean below 0, has no anomaly, and nor has a point", async () => {
  const axis = [0, 1];
  const even = (value) => speeds(axis, axis, [0, 100], () => value);
  const model = await add(axis, axis, { vs: even(4), dvs: even(0.1), flow: even(-2) });
  const status = async (route, query) => (await model.request(route, { stat: "anomaly", ...query })).status;
  for (const [variable, expected] of [["vs", 200], ["dvs", 400], ["flow", 400]]) {
    expect(await status("/legend.json", { variable, depth: 5 })).toBe(expected);
    expect(await status("/transect", { variable, line: "0,0,1,1", format: "svg" })).toBe(expected);
  }
  expect(await status("/point", { lon: 0, lat: 0, depth: 5 })).toBe(400);
});

test("a section is drawn from a reference model, whose version its ETag follows", async () => {
  const [axis, globe] = [[0, 1], [[-180, 0], [-90, 90]]];
  const model = await add(axis, axis, { vs: speeds(axis, axis, [0, 100], () => 4.2) });
  const ramp = (top) => ({ vs: speeds(...globe, [0, 100], (_x, _y, z) => top + z / 50) });
  const { id } = await add(...globe, ramp(3));
  const section = await model.json("/transect", { line: "0,0,1,1", depths: "0,50" });
  expect(anomalyFrom(section, store.model(model.id), store.model(id)).mean[3])
    .toEqual([40, 5].map((percent) => expect.closeTo(percent, 3)));
  const draw = () =>
    model.request("/transect", { line: "0,0,1,1", format: "svg", stat: "anomaly", reference: id });
  const first = await draw();
  expect(await first.text()).toContain("anomaly from grid");
  await importGrid(store, id, {
    columns: 2,
    rows: 2,
    lon: globe[0],
    lat: globe[1],
    variables: ramp(2),
    warnings: [],
  });
  expect((await draw()).headers.get("etag")).not.toBe(first.headers.get("etag"));
});

test("a global grid of cell centres reaches the poles, and a band does not", async () => {
  const lon = range(-135, 180, 90);
  for (const [lat, expected] of [[[-60, 0, 60], [3.4, 4.6]], [[-50, 0, 50], [null, null]]]) {
    const model = await add(lon, lat, { vs: speeds(lon, lat, [0, 10], (_, y) => 4 + y / 100) });
    expect((await model.points([[0, -89.9, 5], [0, 90, 5]])).mean).toEqual(close(expected));
  }
});
