import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { Random } from "../../src/numerics/random.ts";
import { measureDispersion } from "../../src/workflows/dispersion/measure-dispersion.ts";
import {
  correlation,
  crust,
  earthquake,
  LAG,
  sacOf,
  scatteredPairs,
  withNoise,
} from "../observations/dispersion/synthetic.ts";

const root = mkdtempSync(join(tmpdir(), "dispersion-"));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(files) {
  const folder = mkdtempSync(join(root, "case-"));
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

const [PAIR] = scatteredPairs(6, 6, new Random(1)).filter(({ km }) => km > 300 && km < 450);
const VERTICAL = { ...PAIR, values: correlation(PAIR.km) };
const love = (period) => 1.1 * crust(period);
const MIXED = {
  "zz.sac": sacOf(VERTICAL, { kevnm: "=1+1" }),
  "tt.sac": sacOf({ ...PAIR, values: correlation(PAIR.km, love, "TT") }, { kevnm: "=1+1", kcmpnm: "TT" }),
  "auto.sac": sacOf({ ...VERTICAL, second: PAIR.first, km: 0 }),
  "flat.sac": sacOf({ ...PAIR, values: new Float64Array(2 * LAG + 1) }),
  "unplaced.sac": sacOf(VERTICAL, { evla: undefined }),
  "notes.txt": "not a waveform",
};

test("tomography reads the table, and every file and period is accounted for", async () => {
  const out = join(root, "new", "paths.csv");
  const { counts, rejected } = await measureDispersion([folderOf(MIXED)], { out, periods: [100, 20, 1] });
  const text = readFileSync(out, "utf8"), [path] = readPaths(text, out, {}, []).get(20);
  expect(Math.abs(path.km / path.seconds - crust(20))).toBeLessThan(
    2 * crust(20) * path.sdSeconds / path.seconds,
  );
  expect(text).toContain("\n'=1+1,");
  expect(counts).toMatchObject([{ given: 6, kept: 1 }, { given: 3, kept: 1 }]);
  expect(
    Object.fromEntries(
      rejected.map(({ file, period, reason }) => [period ?? file.split("/").at(-1), reason]),
    ),
  ).toEqual({
    "1": "the period is too short for the sampling",
    "100": "the path is shorter than 2.5 wavelengths",
    "auto.sac": "its two ends are at one place",
    "flat.sac": "its samples are all the same",
    "notes.txt": "it is not a binary SAC file",
    "tt.sac": "the path is measured on ZZ",
    "unplaced.sac": "its header does not place both ends, in evla, evlo, stla and stlo",
  });
});

test("Love waves are measured when asked for, or when there is nothing else", async () => {
  const folder = folderOf(MIXED);
  for (const [path, wave] of [[folder, "love"], [join(folder, "tt.sac")]]) {
    const result = await measureDispersion([path], { wave, periods: [20] });
    expect(result.wave).toBe("love");
    expect(Math.abs(result.measurements[0].phase - love(20))).toBeLessThan(0.02);
  }
});

test("sub-stacks give the errors and are not measured themselves, unless they are stale", async () => {
  const noisy = withNoise(VERTICAL, 0.005, new Random(2), { count: 5 });
  const parts = Object.fromEntries(
    noisy.parts.map((values, k) => [`substacks/a.${k + 1}.SAC`, sacOf({ ...PAIR, values })]),
  );
  const run = (stack) =>
    measureDispersion([folderOf({ ...parts, "a.SAC": sacOf(stack) })], { periods: [20] });
  expect(await run(noisy)).toMatchObject({ measurements: [{ errors: "sub-stacks" }], rejected: [] });
  const stale = await run(VERTICAL);
  expect(stale.measurements).toMatchObject([{ errors: "noise" }]);
  expect(stale.warnings[0]).toContain("do not add up");
});

test("earthquakes are told by their headers, timed from the origin, and have amplitudes", async () => {
  const first = { id: "quake", lon: 0, lat: 0 }, out = join(root, "quake.csv");
  const files = [0, 1, 2, 3, 4].map((i) => {
    // Along the equator, and each file with a reference time of its own.
    const second = { id: `S${i}`, lon: 40 + i, lat: 0 }, km = 111.31949 * second.lon;
    const header = { nzyear: 2010, nzjday: 32, nzhour: 3, nzmin: i, o: -60 * i, b: -60 * i, kcmpnm: "LHZ" };
    return [`${i}.sac`, sacOf({ first, second, km, values: earthquake(km) }, header)];
  });
  const { measurements } = await measureDispersion([folderOf(Object.fromEntries(files))], {
    out,
    periods: [50],
  });
  expect(measurements.map(({ first }) => first.id)).toEqual(Array(5).fill("2010-02-01T03:00:00Z"));
  for (const { time, km } of measurements) expect(time).toBeCloseTo(km / crust(50), 0);
  expect(readPaths(readFileSync(out, "utf8"), out, {}, []).get(50)[0].amplitude).toBeGreaterThan(0);
});

test("a one-sided correlation with a date is not taken for an earthquake", async () => {
  const half = { ...PAIR, values: VERTICAL.values.slice(LAG) },
    dated = { b: 0, nzyear: 2010, nzjday: 1, nzhour: 12 };
  for (const [name, kcmpnm] of [["a.sac", "ZZ"], ["COR_A_B.SAC", "LHZ"]]) {
    const folder = folderOf({ [name]: sacOf(half, { ...dated, kcmpnm }) });
    const { measurements } = await measureDispersion([folder], { periods: [20] });
    expect(measurements[0].phase).toBeCloseTo(crust(20), 1);
  }
});

const arrayOf = (change) =>
  folderOf(Object.fromEntries(
    scatteredPairs(7, 6, new Random(2))
      .map((pair, i) => [`${i}.sac`, sacOf({ ...pair, values: change(correlation(pair.km), pair) })]),
  ));

test("a reversed station is named, and gives no velocity", async () => {
  const folder = arrayOf((values, { first }) =>
    first.id === "XX.S0" ? values.map((value) => -value) : values
  );
  const { measurements, warnings } = await measureDispersion([folder], { periods: [20] });
  expect(warnings).toEqual([expect.stringContaining("XX.S0 seems reversed")]);
  expect(measurements.length).toBeGreaterThan(8);
  for (const { phase } of measurements) expect(phase).toBeCloseTo(crust(20), 1);
});

test("Green's functions are noticed, and measured with their phase shift", async () => {
  const folder = arrayOf((values) =>
    values.map((_, i) => Math.sign(LAG - i) * ((values[i + 1] ?? 0) - (values[i - 1] ?? 0)))
  );
  expect((await measureDispersion([folder], { periods: [20] })).warnings[0]).toContain("--phase-shift -90");
  const { measurements, warnings } = await measureDispersion([folder], { periods: [20], phaseShift: -90 });
  expect(warnings).toEqual([]);
  expect(measurements.length).toBeGreaterThan(12);
  for (const { phase } of measurements) expect(phase).toBeCloseTo(crust(20), 1);
});

test("the figure has the image and says what was dropped", async () => {
  const figure = join(root, "figure.svg");
  await measureDispersion([folderOf(MIXED)], { figure, periods: [20, 100] });
  expect(readFileSync(figure, "utf8")).toMatch(/<image.*Dropped at 100 s: the path is shorter/s);
});

test.each([
  [{ periods: [0] }, "--periods"],
  [{ velocities: [5, 2] }, "--velocities"],
  [{ wave: "love", component: "ZZ" }, "--component must be TT"],
  [{ figure: "a.gif" }, "--figure"],
])("%j is refused", async (options, message) => {
  await expect(measureDispersion([root], options)).rejects.toThrow(message);
});

test("the table never replaces an input", async () => {
  const folder = folderOf(MIXED);
  for (const name of ["zz.sac", "tt.sac"]) {
    await expect(measureDispersion([folder], { out: join(folder, name) })).rejects.toThrow(
      "among the inputs",
    );
  }
});
