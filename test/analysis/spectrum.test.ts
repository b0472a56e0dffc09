import { readFileSync } from "node:fs";
import { csvParse } from "d3-dsv";
import { deviation, groups, mean, range, sum } from "d3-array";
import { expect, test } from "vitest";
import { boxPatch, randomFields } from "../../scripts/checks/spectrum-fields.ts";
import { DABIE } from "../../src/analysis/end-members.ts";
import { crossPowers } from "../../src/analysis/spectrum/harmonics.ts";
import { multitaper } from "../../src/analysis/spectrum/multitaper.ts";
import { shannonNumber, slepians } from "../../src/analysis/spectrum/slepian.ts";
import { chooseTapers } from "../../src/analysis/spectrum/tapers.ts";
import { RADIANS } from "../../src/geo/sphere.ts";
import { Random } from "../../src/numerics/random.ts";
import { DATA, testWith } from "../needs.ts";

const table = (path) => csvParse(readFileSync(`${DATA}/reference/${path}`, "utf8").replace(/^\uFEFF/, ""));

/** A polar cap on Gauss-Legendre rings, which integrates the products of its harmonics exactly. */
function capPatch(radius, bandwidth) {
  const n = bandwidth + 1, columns = 2 * n, half = (1 - Math.cos(radius * RADIANS)) / 2;
  const rings = range(n).map((i) => {
    let x = Math.cos(Math.PI * (i + 0.75) / (n + 0.5)), slope;
    for (let pass = 0; pass < 8; pass++) {
      let p = 1, q = 0;
      for (let l = 1; l <= n; l++) [p, q] = [((2 * l - 1) * x * p - (l - 1) * q) / l, p];
      x -= p / (slope = n * (x * p - q) / (x * x - 1));
    }
    return { lat: Math.asin(1 - half + half * x) / RADIANS, weight: 2 * half / ((1 - x * x) * slope ** 2) };
  });
  return {
    lon: Float64Array.from(range(columns), (i) => 360 * i / columns),
    lat: Float64Array.from(rings, ({ lat }) => lat),
    area: Float64Array.from(
      rings.flatMap(({ weight }) => Array(columns).fill(2 * Math.PI * weight / columns)),
    ),
  };
}

const worstError = (values, rows, column) =>
  Math.max(...rows.map((row, i) => Math.abs((values[i] ?? 0) - row[column])));

testWith("data")("the eigenvalues of four caps are those of SHTOOLS", () => {
  const caps = groups(table("slepian-eigenvalues/caps.csv"), (row) => `${row.radius_deg},${row.bandwidth}`);
  expect(caps).toHaveLength(4);
  for (const [name, rows] of caps) {
    const [radius, bandwidth] = name.split(",").map(Number);
    const { eigenvalues } = slepians(capPatch(radius, bandwidth), bandwidth);
    expect(worstError(eigenvalues, rows, "eigenvalue"), name).toBeLessThan(1e-8);
  }
});

testWith("data")("the eigenvalues of a box of cells are those of exact quadrature", () => {
  const patch = boxPatch(-125, 25, -67, 49, 0.25), rows = table("slepian-eigenvalues/us_box.csv");
  expect(shannonNumber(patch, 18)).toBeCloseTo(9.798554, 4);
  expect(worstError(slepians(patch, 18).eigenvalues, rows, "quadrature")).toBeLessThan(1e-3);
});

test("a point has the same power in every order, up to the highest degree", () => {
  for (const lat of [0, 45, 68, 89]) {
    const patch = { lon: Float64Array.of(17), lat: Float64Array.of(lat), area: Float64Array.of(1) };
    const degrees = [0, 1, 2, 77, 1800],
      [powers] = crossPowers(patch, [Float64Array.of(1)], [[0, 0]], degrees);
    degrees.forEach((l, k) => expect(powers[k] * 4 * Math.PI / (2 * l + 1)).toBeCloseTo(1, 6));
  }
});

test("a known spectrum and correlation come back, and nine intervals in ten hold them", () => {
  const patch = boxPatch(-120, 30, -84, 50, 1), tapers = chooseTapers(patch, 180, {}), random = new Random(1);
  const truth = (l) => l <= 170 ? Math.exp(-l / 100) : 0, ratios = [], held = [], correlated = [];
  const draw = randomFields(patch, truth, 170, random);
  for (let trial = 0; trial < 20; trial++) {
    const first = draw(), noise = draw();
    const second = first.map((value, i) => 5 + 0.6 * value + 0.8 * noise[i]);
    const { degree, powers, correlation } = multitaper(patch, tapers, [first, second], 135, 0.9);
    degree.forEach((l, k) => {
      if (l <= tapers.bandwidth) return;
      correlated.push(correlation.lower[k] < 0.6 && 0.6 < correlation.upper[k]);
      for (const { estimate, lower, upper } of powers) {
        // Nearer the bandwidth, averaging over the band raises a falling spectrum.
        if (l > 2 * tapers.bandwidth) ratios.push(estimate[k] / truth(l));
        held.push(lower[k] < truth(l) && truth(l) < upper[k]);
      }
    });
  }
  expect(Math.abs(mean(ratios) - 1)).toBeLessThan(0.06);
  for (const hits of [held, correlated]) expect(Math.abs(sum(hits) / hits.length - 0.9)).toBeLessThan(0.05);
});

test("power that a smooth map has only by leakage is marked as that", () => {
  const patch = boxPatch(-120, 30, -84, 50, 1), tapers = chooseTapers(patch, 180, {});
  const map = randomFields(patch, () => 1, 30, new Random(2))();
  const { degree, doubt, powers: [{ leakage }] } = multitaper(patch, tapers, [map], 180, 0.9);
  expect(Math.min(...leakage.filter((_, k) => degree[k] > 40 + tapers.bandwidth))).toBeGreaterThan(0.25);
  expect(doubt[degree.indexOf(40)]).toBe("slope");
  expect(leakage[degree.indexOf(20)]).toBeLessThan(0.05);
});

testWith("data")("the default end members are those of the Dabie samples", () => {
  const column = (file, name) =>
    new Map(table(`rock-velocities/${file}`).map((row) => [Object.values(row)[0], Number(row[name])]));
  const silica = column("kern_dabie_comp.csv", "SiO2"),
    density = column("kern_dabie_seismic.csv", "rho (g/cm^3)");
  const samples = table("rock-velocities/dabie_vs.csv").filter((row) => row[""] === "Mean");
  const speeds = (least, most) =>
    samples.filter(({ Sample: id }) =>
      silica.get(id) >= least && silica.get(id) <= most && density.get(id) < 3.2
    )
      .map((row) => Number(row[`${DABIE.referencePressure} Mpa`]));
  for (const [name, values] of Object.entries({ felsic: speeds(63, 80), mafic: speeds(45, 52) })) {
    expect(DABIE.members[name]).toEqual([mean(values), deviation(values)].map((x) => Number(x.toFixed(2))));
    expect(DABIE.caveat).toContain(`${values.length} ${name}`);
  }
});
