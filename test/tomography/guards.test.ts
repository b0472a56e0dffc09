/** What keeps a doubtful map from passing for a sound one. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "d3-array";
import { expect, test } from "vitest";
import { createApp } from "../../routes/app.ts";
import { mapWarnings } from "../../src/workflows/tomography/warnings.ts";
import { readCurve } from "../../src/formats/observations/curves.ts";
import { readSource } from "../../src/formats/models/read.ts";
import { leastSquares, leastSquaresMap } from "../../src/tomography/least-squares/method.ts";
import { poseProblem } from "../../src/tomography/transdimensional/method.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { planRun } from "../../src/workflows/invert/plan.ts";
import { storeMap } from "../../src/workflows/tomography/model.ts";
import { Random } from "../../src/numerics/random.ts";
import { scratchFolder, scratchStore } from "../store/scratch-store.ts";
import { syntheticPaths, timePath } from "../../scripts/checks/synthetic-paths.ts";

const reportOf = (paths, step) => leastSquaresMap(poseProblem(paths, { step })).report;

test("the prior spans a strong contrast", () => {
  const basin = (lon, lat) => Math.hypot(lon - 180, lat - 44) < 2.5 ? 0.3 : 1.5;
  const [low, high] = poseProblem(syntheticPaths(basin, { stations: 25 })).prior.velocity;
  expect(low).toBeLessThan(0.3);
  expect(high).toBeGreaterThan(1.5);
});

test("paths of one azimuth, and too coarse a step, are warned of", () => {
  const warnings = (paths, step) =>
    mapWarnings(leastSquares, { period: 20, ...reportOf(paths, step) }).join();
  const parallel = range(40).map((i) => timePath([i / 10, 0], [i / 10, 2 + i % 3], () => 3.5));
  const network = syntheticPaths(() => 3.5, { stations: 12 });
  expect(warnings(parallel, 0.25)).toMatch(/100% of the nodes .* one way/);
  expect(warnings(network, 0.5)).not.toMatch(/one way|only \d+ nodes/);
  expect(warnings(network, 10)).toMatch(/only \d+ nodes/);
});

test("a path with a large stated error is not an outlier for missing by that much", () => {
  const random = new Random(1);
  const paths = syntheticPaths(() => 3.5, { stations: 25 }).map((path, i) => {
    const sdSeconds = i % 4 === 0 ? 3 : 0.1;
    return { ...path, sdSeconds, seconds: path.seconds + random.normal(0, sdSeconds) + (i === 1 ? 2 : 0) };
  });
  expect(reportOf(paths, 0.5).outliers).toBe(1);
});

test("a model's doubts and its synthetic mark follow it into exports and inversions", async () => {
  const store = scratchStore(), folder = scratchFolder();
  const plane = (value) => ({ mean: new Float32Array(9).fill(value), sd: new Float32Array(9).fill(0.05) });
  const lattice = { step: 1, firstColumn: 10, firstRow: 40, columns: 3, rows: 3 };
  for (const period of [10, 20, 30]) {
    const map = {
      lattice,
      ...plane(3.5),
      anisotropy: [plane(1), plane(2)],
      averagedAnisotropy: [plane(1), plane(2)],
    };
    storeMap(store, "maps", period, { map, report: { sampling: { converged: period === 20 } } }, {
      synthetic: true,
    });
  }
  await buildModel(store, "maps", {});
  const get = (path) => createApp({ store }).request(`/v1/models/${path}`);

  writeFileSync(join(folder, "maps.nc"), await (await get("maps/export.nc")).bytes());
  await importGrid(store, "again", await readSource([join(folder, "maps.nc")]));
  expect(await (await get("again")).json()).toMatchObject({
    axis: { unconverged: [10, 30] },
    defaultVariable: "phase_velocity",
    variables: expect.arrayContaining([
      "anisotropy_cos",
      "anisotropy_averaged_cos",
      "anisotropy_averaged_sin",
    ]),
  });

  writeFileSync(join(folder, "stations.csv"), "station,lon,lat\nA,11,41\n");
  writeFileSync(
    join(folder, "run.toml"),
    'stations = "stations.csv"\n[[data]]\nmodel = "maps"\nkind = "rayleigh-phase"\n',
  );
  const plan = await planRun(join(folder, "run.toml"), store);
  expect(plan.labels.synthetic).toBe(true);
  expect(plan.warnings.join()).toMatch(/Not converged at 10, 30 s/);

  const warnings = [],
    read = async (variable, delimiter = ",") => {
      const text = await (await get(`maps/profile?lon=11&lat=41&format=csv&variable=${variable}`)).text();
      return readCurve(text.replaceAll(",", delimiter), "curve.csv", "rayleighPhase", {}, warnings);
    };
  await read("phase_velocity", "\t");
  expect(warnings.join()).toMatch(/curve.csv: the curve is synthetic/);
  await expect(read("anisotropy_sin")).rejects.toThrow(/holds anisotropy_sin/);
});
