import { max, mean, range } from "d3-array";
import { expect, test } from "vitest";
import { geodesicKm } from "../../../src/geo/ellipsoid.ts";
import { Random } from "../../../src/numerics/random.ts";
import { folded } from "../../../src/observations/correlation.ts";
import { settleEarthquake } from "../../../src/observations/dispersion/earthquake-cycles.ts";
import { FILTER_BANK } from "../../../src/observations/dispersion/filter-bank.ts";
import { analyse } from "../../../src/observations/dispersion/frequency-time.ts";
import { bandAt, PLAIN_FILTER_BANK } from "../../../src/observations/dispersion/plain-filter-bank.ts";
import { EARTHQUAKE_DEFAULTS } from "../../../src/observations/dispersion/settings.ts";
import { DATA, testWith } from "../../needs.ts";
import { againstAftan, againstHawaii, againstSweden, againstUsant, rms } from "./published.ts";
import {
  correlation,
  crust,
  earthquake,
  groupOf,
  kept,
  measure,
  scatteredPairs,
  scores,
  withNoise,
} from "./synthetic.ts";

const largest = (values, of = (value) => value) => max(values, (value) => Math.abs(of(value)));
const PAIRS = scatteredPairs(10, 6, new Random(7)).map((pair) => ({ ...pair, values: correlation(pair.km) }));
const lone = (km, phase, component) => ({
  ...PAIRS[0],
  km,
  component,
  values: correlation(km, phase, component),
});

test("the kernel's filters equal their plain twins", () => {
  const random = new Random(1), noise = () => new Float32Array(2049).map(() => random.normal());
  const spectrum = { re: noise(), im: noise() };
  for (const [centre, alpha] of [[2.5, 11], [4, 900], [37.3, 20], [700.1, 11], [1630, 11], [1500, 400]]) {
    const band = bandAt(centre, alpha, 2049);
    const [tuned, plain] = [FILTER_BANK, PLAIN_FILTER_BANK].map((bank) => bank(spectrum)(band));
    for (const part of ["re", "im", "power"]) {
      expect(largest(range(band.size), (i) => tuned[part][i] - plain[part][i])).toBeLessThan(
        1e-4 * largest(plain[part]),
      );
    }
  }
});

test("distances are the ellipsoid's", () => {
  // A quarter of the equator, and a quarter meridian, of WGS84.
  expect(geodesicKm([0, 0], [90, 0])).toBeCloseTo(10018.754, 2);
  expect(geodesicKm([0, 0], [0, 90])).toBeCloseTo(10001.966, 1);
});

test("folding averages the two sides, and leaves one side alone", () => {
  const fold = (start, ...values) => folded({ start, step: 1, values: Float64Array.from(values) });
  expect(fold(-2, 1, 2, 3, 6, 9)).toEqual({ start: 0, step: 1, values: Float64Array.of(3, 4, 5) });
  expect(fold(-1.5, 1, 2, 4, 9)).toEqual({ start: 0.5, step: 1, values: Float64Array.of(3, 5) });
  expect([...fold(0, 1, 2, 4, 9).values]).toEqual([1, 2, 4, 9]);
});

test.each(["ZZ", "RR", "TT"])("without the filter's bias, %s gives back the true velocities", (component) => {
  const phase = (period) => crust(period) * (component === "TT" ? 1.1 : 1);
  const rows = kept(
    measure([lone(500, phase, component)], { filterBias: "remove", periods: [8, 15, 25, 40] }),
  );
  expect(rows).toHaveLength(4);
  expect(largest(rows, (row) => row.phase - phase(row.period))).toBeLessThan(0.004);
  expect(largest(rows, (row) => row.group - groupOf(phase, row.period))).toBeLessThan(0.02);
});

test.each([["the noise", {}], ["sub-stacks", { early: true, count: 6 }]])(
  "errors from %s are honest",
  (_, kind) => {
    const random = new Random(2);
    const { phase, group, cycles } = scores(
      kept(measure(PAIRS.map((pair) => withNoise(pair, 0.008, random, kind)))),
    );
    expect(cycles.length).toBeGreaterThan(300);
    expect(largest(cycles)).toBeLessThan(0.25);
    for (const errors of [phase, group]) expect(Math.abs(Math.log(rms(errors)))).toBeLessThan(Math.log(1.33));
  },
);

test("noise alone gives no measurement", () => {
  const random = new Random(3);
  expect(
    kept(measure(PAIRS.map((pair) => withNoise({ ...pair, values: pair.values.map(() => 0) }, 1, random)))),
  ).toEqual([]);
});

test("an array settles the cycle where the Earth is far from usual", () => {
  const slow = (period) => 0.75 * crust(period), warnings = [];
  const rows = kept(
    measure(
      PAIRS.slice(0, 17).map((pair) => ({ ...pair, values: correlation(pair.km, slow) })),
      {},
      warnings,
    ),
  );
  expect(rows.length).toBeGreaterThan(120);
  expect(largest(scores(rows, slow).cycles)).toBeLessThan(0.1);
  expect(warnings).toEqual([]);
});

test("a pair with a reversed station is dropped, and moves no other", () => {
  const at = PAIRS.findIndex(({ km }) => km > 200 && km < 400);
  const outcomes = measure(PAIRS.with(at, { ...PAIRS[at], values: PAIRS[at].values.map((value) => -value) }));
  expect(kept([outcomes[at]])).toEqual([]);
  expect(outcomes[at]).toContain("the phase is about half a cycle from the array's");
  expect(largest(scores(kept(outcomes)).cycles)).toBeLessThan(0.1);
});

test("one pair is measured with a warning, and a known velocity settles an unusual one", () => {
  const warnings = [], slow = (period) => 0.8 * crust(period);
  expect(largest(scores(kept(measure([lone(300)], {}, warnings))).cycles)).toBeLessThan(0.1);
  expect(warnings).toEqual([expect.stringContaining("only one pair")]);
  const rows = kept(measure([lone(900, slow)], {}, [], { period: 40, velocity: slow(40) }));
  expect(largest(scores(rows, slow).cycles)).toBeLessThan(0.1);
});

const EPICENTRE = { id: "quake", lon: -170, lat: 10 };
const STATIONS = range(16).map((i) => ({ id: `S${i}`, lon: -110 + 1.5 * (i % 4), lat: 35 + 1.2 * (i >> 2) }));

function acrossArray(record) {
  const settings = { ...EARTHQUAKE_DEFAULTS, periods: [40, 60] };
  const paths = STATIONS.map((second, i) => {
    const km = geodesicKm([EPICENTRE.lon, EPICENTRE.lat], [second.lon, second.lat]);
    return {
      name: second.id,
      first: EPICENTRE,
      second,
      km,
      ...analyse({ start: 0, step: 1, values: record(km, i) }, km, settings),
    };
  });
  return settleEarthquake(paths, settings, "rayleigh");
}

test("an earthquake's times and amplitudes come back, but for a reversed station and a wrong gain", () => {
  const gain = (i) => i === 5 ? -1 : i === 9 ? 20 : 1 + i / 30;
  const outcomes = acrossArray((km, i) => earthquake(km).map((value) => gain(i) * value));
  expect(kept([outcomes[5]])).toEqual([]);
  expect(kept(outcomes)).toHaveLength(30);
  expect(largest(kept(outcomes), (row) => row.time - row.km / crust(row.period))).toBeLessThan(0.3);
  expect(outcomes[9][1].amplitude).toBeUndefined();
  expect(outcomes[15][1].amplitude / outcomes[0][1].amplitude).toBeCloseTo(gain(15), 1);
});

test("an earthquake whose phases do not line up is dropped", () => {
  const random = new Random(4), outcomes = acrossArray((km) => earthquake(km + random.uniform(-300, 300)));
  expect(new Set(outcomes.flat())).toEqual(new Set(["no one wave crosses the array"]));
});

const withData = testWith("data");

withData("AFTAN's published case, and the M15A pairs' cycles", async () => {
  const published = await againstAftan(DATA, "published", { periods: [8, 10, 12, 15, 20] });
  expect(published).toHaveLength(5);
  expect(largest(published, (row) => row.phaseGap)).toBeLessThan(0.005);
  expect(largest(published, (row) => row.groupGap)).toBeLessThan(0.02);
  const m15a = await againstAftan(DATA, "m15a");
  expect(new Set(m15a.map(({ file }) => file)).size).toBeGreaterThanOrEqual(30);
  expect(largest(m15a, (row) => row.cycles)).toBeLessThan(0.25);
});

withData("Sweden's picks, on verticals, transverses and the cross terms", async () => {
  for (const component of ["ZZ", "TT", "ZR", "RZ"]) {
    const rows = await againstSweden(DATA, component);
    expect(rows.length).toBeGreaterThan(250);
    expect(mean(rows, ({ gap }) => Math.abs(gap) < 0.025)).toBeGreaterThan(0.5);
  }
});

withData("Hawaii's phase times, and California's velocities against USANT15", async () => {
  const hawaii = await againstHawaii(DATA);
  expect(hawaii.length).toBeGreaterThan(280);
  expect(rms(hawaii.map(({ gap }) => gap))).toBeLessThan(1);
  const california = await againstUsant(DATA, "noise-california-2005-05/correlations", 20);
  expect(california.length).toBeGreaterThanOrEqual(8);
  expect(rms(california.map(({ gap }) => gap))).toBeLessThan(0.05);
});
