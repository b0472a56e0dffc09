import { mean, range } from "d3-array";
import { expect, test } from "vitest";
import { syntheticPaths } from "../../scripts/checks/synthetic-paths.ts";
import { Random } from "../../src/numerics/random.ts";
import { discAverager } from "../../src/tomography/disc-average.ts";
import { fastAxis } from "../../src/tomography/fast-axis.ts";
import { withPeriod } from "../../src/tomography/period-model.ts";
import { runChain } from "../../src/tomography/transdimensional/chain.ts";
import { poseProblem, transdimensional } from "../../src/tomography/transdimensional/method.ts";
import { planMaps } from "../../src/workflows/tomography/run.ts";
import { mapWarnings } from "../../src/workflows/tomography/warnings.ts";

test("a disc is round on the ground, and leaves out nodes with no data", () => {
  const spike = (firstRow, hole) => {
    const all = range(31 * 15), nodes = Int32Array.from(all.filter((node) => node !== hole));
    const lattice = { step: 0.1, firstColumn: 0, firstRow, columns: 31, rows: 15 }, centre = 7 * 31 + 15;
    const pixelOf = Int32Array.from(all, (node) => nodes.indexOf(node));
    const averaged = discAverager({ lattice, nodes, pixelOf }, 3)(
      Float64Array.from(nodes, (node) => node === centre),
    );
    return (east, north) => averaged[pixelOf[centre + east + 31 * north]];
  };
  // A circle of radius 3 holds 29 points of a square lattice.
  expect(spike(-7)(0, 0)).toBeCloseTo(1 / 29, 12);
  expect(spike(-7, 7 * 31 + 16)(0, 0)).toBeCloseTo(1 / 28, 12);
  const at61 = spike(603);
  expect([at61(6, 0), at61(7, 0), at61(0, 3), at61(0, 4)].map(Math.sign)).toEqual([1, 0, 1, 0]);
});

test("errors alone make one axis in twenty significant", () => {
  const random = new Random(1, "axes");
  const share = mean(
    range(200_000),
    () => +fastAxis(random.normal(0, 1), random.normal(0, 3), 1, 3).isSignificant,
  );
  expect(share).toBeCloseTo(0.05, 2);
});

test("a map with no anisotropy is warned of, and its chains need no averages", () => {
  const paths = syntheticPaths(() => 3.5, { noise: (_, random) => random.normal(0, 0.3) }).filter((_, i) =>
    i % 3 === 0
  );
  const problem = poseProblem(paths, { step: 1, steps: 1000, chains: 2 }), chain = runChain(problem, 0);
  const { report } = transdimensional.makeMap(problem, [chain]);
  const warnings = (change) => mapWarnings(transdimensional, { period: 20, ...report, ...change }).join();
  expect(warnings()).toMatch(/20 s: the map has no anisotropy that/);
  expect(warnings({ significantAnisotropy: 0.5 })).not.toMatch(/no anisotropy that/);

  // As from a worker of an earlier release.
  const { map } = transdimensional.makeMap(problem, [chain, { ...chain, averagedAnisotropy: undefined }]);
  const before = withPeriod(undefined, 20, map), planned = [];
  expect(Object.keys(before.variables)).toEqual([
    "phase_velocity",
    "anisotropy_cos",
    "anisotropy_sin",
    "rhat",
  ]);
  planMaps(new Map([[30, paths]]), before, { method: "transdimensional", isotropic: true }, planned);
  expect(planned.join()).toMatch(/30 s will have no anisotropy/);
});
