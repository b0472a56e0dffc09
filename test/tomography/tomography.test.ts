import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deviation, mean, range } from "d3-array";
import { describe, expect, test } from "vitest";
import { createApp } from "../../routes/app.ts";
import { leastSquaresMap } from "../../src/tomography/least-squares/method.ts";
import { runChain } from "../../src/tomography/transdimensional/chain.ts";
import { nodeAt, nodePosition, planLattice } from "../../src/tomography/lattice.ts";
import { traceRays, travelTimes } from "../../src/tomography/rays.ts";
import { poseProblem } from "../../src/tomography/transdimensional/method.ts";
import { summariseChains } from "../../src/tomography/transdimensional/summary.ts";
import { Walker } from "../../src/tomography/transdimensional/walker.ts";
import { readCurve } from "../../src/formats/observations/curves.ts";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { dot, unitVector } from "../../src/geo/sphere.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { openSource } from "../../src/workflows/invert/sources.ts";
import { storedMaps, storeMap } from "../../src/workflows/tomography/model.ts";
import { planMaps, readPathFiles, runMaps } from "../../src/workflows/tomography/run.ts";
import { Random } from "../../src/numerics/random.ts";
import { Store } from "../../src/store/store.ts";
import { readSvg } from "../figures/read-svg.ts";
import { DATA, testWith } from "../needs.ts";
import { syntheticPaths } from "../../scripts/checks/synthetic-paths.ts";

function sample(problem) {
  return summariseChains(problem, range(problem.chains).map((index) => runChain(problem, index)));
}

function valueAt({ lattice }, plane, lon, lat) {
  return plane[nodeAt(lattice, [lon, lat])];
}

describe("travel times", () => {
  const smooth = (lon, lat) => 3.5 + 0.2 * Math.sin(lon / 2) * Math.cos(lat / 2);
  const paths = syntheticPaths(smooth, { stations: 16, south: 62 });

  test("match a fine sum along the great circle, across the antimeridian", () => {
    const rays = traceRays(paths, planLattice(paths, 0.05));
    const slowness = Float64Array.from(rays.nodes, (node) => {
      const [lon, lat] = nodePosition(rays.lattice, node);
      return 1 / smooth((lon + 360) % 360, lat);
    });
    expect(rays.lattice.columns).toBeLessThan(180);
    travelTimes(rays, slowness).forEach((time, i) => expect(time / paths[i].seconds).toBeCloseTo(1, 3));
  });

  test("kept step by step equal a full recomputation from the nuclei", () => {
    const rays = traceRays(paths, planLattice(paths, 0.25)), random = new Random(1);
    const start = { cells: 30, slowness: new Float64Array(rays.nodes.length).fill(1 / 3.5) };
    const walker = new Walker(paths, rays, { velocity: [3, 4], mostCells: 80 }, start, random);
    paths.forEach((_, i) => walker.residuals.setWeight(i, 0.2));
    const accepted = { birth: 0, death: 0, move: 0, value: 0 };
    for (let round = 0; round < 10; round++) {
      for (let i = 0; i < 200; i++) for (const kind in accepted) accepted[kind] += walker[kind]();
      const nuclei = range(walker.cells.count).map((cell) => walker.cells.nucleus(cell));
      const slowness = Float64Array.from(rays.nodes, (node) => {
        const place = unitVector(...nodePosition(rays.lattice, node)),
          nearness = nuclei.map((n) => dot(n, place));
        return walker.slowness[nearness.indexOf(Math.max(...nearness))];
      });
      const errors = travelTimes(rays, slowness).map((time, i) =>
        Math.abs(paths[i].seconds - walker.residuals.of(i) - time)
      );
      expect(Math.max(...errors)).toBeLessThan(1e-9);
    }
    expect(Math.min(...Object.values(accepted))).toBeGreaterThan(100);
  });
});

describe("the sampler", () => {
  test("returns the prior with the likelihood off", () => {
    const paths = syntheticPaths(() => 3.5, { stations: 6 });
    const problem = poseProblem(paths, { step: 1, steps: 60_000, chains: 2, cellsOnly: true });
    Object.assign(problem, { prior: { velocity: [2, 5], mostCells: 9 }, priorOnly: true });
    const chains = [0, 1].map((index) => runChain(problem, index)),
      { map } = summariseChains(problem, chains);
    const cells = chains.flatMap((chain) => [...chain.cells]);
    expect(Math.abs(mean(cells) - 5)).toBeLessThan(0.35);
    expect(Math.abs(deviation(cells) - Math.sqrt(80 / 12))).toBeLessThan(0.2);
    expect(mean(map.mean)).toBeCloseTo(3.5, 1);
    expect(mean(map.sd)).toBeCloseTo(3 / Math.sqrt(12), 1);
    expect(mean(map.quantiles[4])).toBeCloseTo(2.3, 1);
  });

  test("keeps the prior when births are proposed from data that cannot tell cells apart", () => {
    // With one pixel crossed, the evidence is the same for any number of cells.
    const paths = range(10).map(() => ({ from: [-0.2, 0], to: [0.2, 0], km: 44.478, seconds: 12 }));
    const rays = traceRays(paths, planLattice(paths, 1));
    const start = { cells: 1, slowness: new Float64Array(9).fill(0.3) };
    const random = new Random(2),
      walker = new Walker(
        paths,
        rays,
        { velocity: [2, 5], peak: { centre: 3.4, halfWidth: 0.5 }, mostCells: 5 },
        start,
        random,
      );
    paths.forEach((_, i) => walker.residuals.setWeight(i, 1));
    const draws = range(60_000).map(() => {
      walker[["birth", "death", "move", "value"][random.uint32() % 4]]();
      return [walker.cells.count, 44.478 * walker.slowness[walker.cells.owner[4]]];
    });
    expect(Math.abs(mean(draws, ([count]) => count) - 3)).toBeLessThan(0.15);
    expect(deviation(draws, ([, time]) => time)).toBeCloseTo(1 / Math.sqrt(10), 1);
  });

  const checkers = (lon, lat) =>
    3.5 + 0.2 * Math.sin((lon - 176) * Math.PI / 8 * 3) * Math.sin((lat - 40) * Math.PI / 8 * 3);
  const centres = [[1.5, 1.5], [0.5, 1.5], [2.5, 1.5], [1.5, 0.5], [1.5, 2.5]].map((
    [i, j],
  ) => [176 + i * 8 / 3, 40 + j * 8 / 3]);

  test("recovers a checkerboard and its noise, as least squares does the checkerboard", () => {
    const paths = syntheticPaths(checkers, { noise: (_, random) => random.normal(0, 1) });
    const problem = poseProblem(paths, { step: 0.25, steps: 30_000, chains: 2 });
    const { map, report } = sample(problem);
    for (const found of [map, leastSquaresMap(problem).map]) {
      const kept = centres.map((at) => (valueAt(found, found.mean, ...at) - 3.5) / (checkers(...at) - 3.5));
      expect(Math.min(...kept)).toBeGreaterThan(0.3);
      expect(mean(kept)).toBeGreaterThan(0.7);
    }
    expect(Math.abs(mean(report.noise, ({ scale }) => scale.median) - 1)).toBeLessThan(0.15);
  });

  test.each([
    { cellsOnly: true, steps: 20_000 },
    { steps: 60_000 },
  ])("recovers a sharp edge, and noise that grows with length, in spite of outliers: %j", (options) => {
    // Paths fix an edge only as closely as stations bracket it, and these leave a gap in longitude.
    const edge = (_, lat) => lat < 44.125 ? 3.2 : 3.8, sd = (km) => km < 400 ? 0.3 : 1;
    const noise = (km, random) => random.normal(0, sd(km)) + (random.uniform() < 0.01 ? 25 : 0);
    const { map, report } = sample(
      poseProblem(syntheticPaths(edge, { noise }), { step: 0.25, chains: 2, ...options }),
    );
    for (const lon of [178, 180, 182]) {
      for (const lat of [42.5, 43.75, 44.5, 46]) {
        expect(Math.abs(valueAt(map, map.mean, lon, lat) - edge(lon, lat))).toBeLessThan(0.03);
      }
    }
    // Outliers lengthen the tails of the t, whose scale is then somewhat less than the sd of the rest.
    for (const { scale, toKm } of [report.noise[0], report.noise.at(-1)]) {
      expect(scale.median / sd(toKm)).toBeGreaterThan(0.7);
      expect(scale.median / sd(toKm)).toBeLessThan(1.2);
    }
    expect(report.outliers).toBeGreaterThan(2);
    expect(map.mean[0]).toBeNaN();
  });

  test("says when chains disagree", () => {
    const [slow, fast] = [3.3, 3.6].map((velocity) =>
      poseProblem(syntheticPaths(() => velocity, { stations: 8 }), {
        step: 1,
        steps: 1000,
        chains: 2,
        velocity: [3, 4],
      })
    );
    expect(summariseChains(slow, [runChain(slow, 0), runChain(fast, 1)]).report.sampling.converged).toBe(
      false,
    );
  });
});

describe("tables of paths", () => {
  const read = (text, options = { period: 20 }) => readPaths(text, "paths.txt", options, []);
  // One degree of the equator is 111.195 km.
  test.each([
    "lon1,lat1,lon2,lat2,velocity,sd\n100,0,101,0,4,0.04",
    "Source Latitude;Source Longitude;Receiver Latitude;Receiver Longitude;Travel time (s);Error (s)\n0;100;0;101;27,7988;0,277988",
    "# evla evlo stla stlo c (m/s) sigma (m/s)\n0 100 0 101 4000 40",
    "T,lon_a,lon_b,lat_a,lat_b,dist_km,phase_vel,err (%)\n20,100,101,0,0,111,4,1",
    "lon1,lat1,lon2,lat2,period_s,travel_time,travel_time_sd\n100,0,101,0,20,27.7988,0.277988\n100,0,101,0,30,26,1",
  ])("read %j", (text) => {
    const [path, ...rest] = read(text).get(20);
    expect([path.from, path.to, rest]).toEqual([[100, 0], [101, 0], []]);
    expect(path.seconds).toBeCloseTo(27.7988, 3);
    expect(path.sdSeconds).toBeCloseTo(0.278, 3);
  });

  test.each([
    ["lon1,lat1,lon2,lat2,v\n100,0,101,0,4", {}, /give --period/],
    ["lon1,lat1,lon2,lat2,v\n100,0,101,0,4\n100,95,101,0,4", undefined, /line 3: lat1 is 95/],
    ["lon1,lat1,lon2,lat2,dist\n100,0,101,0,111", undefined, /no phase velocity or travel time/],
    ["100.5 0 101 0 20 4 0.1", undefined, /--columns/],
  ])("refuse %j", (text, options, message) => expect(() => read(text, options)).toThrow(message));

  testWith("data")("read the published sets with no option", async () => {
    const paths = await readPathFiles(
      [
        "alaska/raytomo_in_10_ZZ_ph.lst.gz",
        "long-valley/LVC_snr8_2wl_8s.dat.gz",
        "wus-love20/proba_L_20.dat",
      ].map((name) => `${DATA}/observations/paths-${name}`),
      {},
      [],
    );
    expect([...paths].map(([period, { length }]) => [period, length])).toEqual([[10, 39688], [8, 5351], [
      20,
      535,
    ]]);
    expect(paths.get(8)[0].km / 68.45).toBeCloseTo(1, 2);
    expect(paths.get(20)[0].km / 317.9).toBeCloseTo(1, 2);
  });
});

test("maps made on the queue are served by period, and read back as dispersion curves", async () => {
  const folder = mkdtempSync(join(tmpdir(), "lithoscope-test-")),
    store = Store.open(folder, { create: true });
  const add = (velocities, west) => {
    const noise = (_, random) => random.normal(0, 0.3), method = "transdimensional";
    const paths = new Map(
      velocities.map(([period, c]) => [period, syntheticPaths(() => c, { stations: 12, west, noise })]),
    );
    const problems = planMaps(
      paths,
      storedMaps(store, "maps"),
      { method, step: 0.5, steps: 4000, chains: 2 },
      [],
    );
    return runMaps(store, "maps", problems, { method, labels: { synthetic: true }, threads: 1 });
  };
  try {
    await add([[20, 3.5], [40, 3.9]], 175);
    expect(await add([[25, 3.6]], 177)).toMatchObject([{ period: 25, paths: 66, sampling: { chains: 2 } }]);
    await buildModel(store, "maps", { onlyIfChanged: true });
    const app = createApp({ store }), get = (path) => app.request(`/v1/models/maps/${path}&lon=180&lat=44`);
    const rounded = (values) => values.map((value) => value && Number(value.toFixed(2)));
    expect(rounded((await (await get("profile?periods=20,22,30,40")).json()).mean)).toEqual([
      3.5,
      3.54,
      null,
      3.9,
    ]);
    expect((await (await get("tiles/0/0/0.png?period=30")).json()).detail).toMatch(
      /25 and 40 s are too far apart/,
    );

    const curve = readCurve(
      await (await get("profile?format=csv")).text(),
      "curve.csv",
      "rayleighPhase",
      {},
      [],
    );
    expect([curve.x, rounded(curve.value)]).toEqual([[20, 25, 40], [3.5, 3.6, 3.9]]);
    const source = await openSource({ form: "model", table: { model: "maps", kind: "rayleighPhase" } }, {
      store,
      warnings: [],
    });
    expect(source({ id: "A", lon: 180, lat: 44 })).toEqual({ rayleighPhase: curve });
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
});

test("a served model names the periods that did not converge, until they do", async () => {
  const folder = mkdtempSync(join(tmpdir(), "lithoscope-test-")),
    store = Store.open(folder, { create: true });
  const lattice = { step: 1, firstColumn: 10, firstRow: 40, columns: 3, rows: 3 };
  const served = async (period, converged, labels = {}) => {
    const map = { lattice, mean: new Float32Array(9).fill(3.5) };
    storeMap(store, "maps", period, { map, report: { sampling: { converged } } }, labels);
    await buildModel(store, "maps", { onlyIfChanged: true });
    const get = (path) => createApp({ store }).request(`/v1/models/maps${path}`);
    const figure = readSvg(await (await get("/profile?lon=11&lat=41&format=svg")).text()).text;
    const { credit } = await (await get("")).json();
    return [credit.split(":")[0], figure.match(/Not converged at [^:]*/)?.[0]];
  };
  try {
    await served(20, false, { credit: "A survey." });
    expect(await served(8, false)).toEqual([
      "A survey. Not converged at 8, 20 s",
      "Not converged at 8, 20 s",
    ]);
    expect(await served(20, true)).toEqual(["A survey. Not converged at 8 s", "Not converged at 8 s"]);
    expect(await served(8, true)).toEqual(["A survey.", undefined]);
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
});
