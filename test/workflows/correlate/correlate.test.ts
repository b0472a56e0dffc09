import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { readSac } from "../../../src/formats/waveforms/sac.ts";
import { writeMiniseed } from "../../../src/formats/waveforms/write-miniseed.ts";
import { FOURIER } from "../../../src/numerics/fourier.ts";
import { correlateFigure } from "../../../src/workflows/correlate/figure.ts";
import { correlate } from "../../../src/workflows/correlate/run.ts";
import { startRedis } from "../../jobs/rig.ts";
import { DATA, testWith } from "../../needs.ts";
import { scratchFolder } from "../../store/scratch-store.ts";
import { writeDay } from "./plane-waves.ts";

const [A, B, C] = [{ name: "A", lat: 1 }, { name: "B", lat: 2 }, { name: "C", lat: 4 }];
const read = (file) => readSac(readFileSync(file), file);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const likeness = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const daysOf = ({ pairs }) => pairs.map(({ days }) => days);

function recordsOf(days, stations, folder = scratchFolder()) {
  for (const day of days) for (const station of stations) writeDay(folder, day, station);
  return folder;
}

const run = (records, options) =>
  correlate([records].flat(), { out: scratchFolder(), maxLag: 200, threads: 1, ...options });

function peakOf({ header, values }) {
  const i = values.indexOf(Math.max(...values)), [before, height, after] = values.subarray(i - 1);
  return {
    height,
    lag: header.b + header.delta * (i + (before - after) / (2 * (before - 2 * height + after))),
  };
}

function expectSameStacks(result, expected) {
  expect(daysOf(result)).toEqual(daysOf(expected));
  result.pairs.forEach(({ file }, p) => {
    const { values } = read(file), other = read(expected.pairs[p].file).values;
    expect(Math.max(...values.map((value, i) => Math.abs(value - other[i]))) / Math.max(...other))
      .toBeLessThan(1e-5);
  });
}

test.each(["bensen", "one-bit", "coherence"])(
  "%s finds travel times across rates and late starts",
  async (recipe) => {
    const records = recordsOf([1], [{ ...A, late: 0.4 }, { ...B, rate: 2 }, { ...C, name: "0", late: -0.3 }]);
    const { pairs } = await run(records, { recipe });
    expect(pairs.map(({ first, second }) => `${first} ${second}`)).toEqual([
      "SY.0 SY.A",
      "SY.0 SY.B",
      "SY.A SY.B",
    ]);
    [-120, -80, 40].forEach((lag, p) => expect(peakOf(read(pairs[p].file)).lag).toBeCloseTo(lag, 1));
  },
);

test("nine components keep each station's H/V, whichever way its channels point", async () => {
  const { pairs } = await run(recordsOf([1], [
    { ...A, hv: 0.6, channels: { LHZ: "down", LH1: 200, LH2: 110 } },
    { ...B, hv: 1.5, channels: { LHZ: "up", LHN: 12, LHE: 102 } },
    C,
  ]));
  const of = (second) => pairs.filter((pair) => pair.first === "SY.A" && pair.second === second);
  expect(of("SY.C").map(({ component }) => component)).toEqual(["ZZ", "RZ", "TZ"]);
  const peaks = Object.fromEntries(of("SY.B").map(({ component, file }) => [component, peakOf(read(file))]));
  const ratio = (name) => peaks[name].height / peaks.ZZ.height;
  Object.entries({ ZR: 1.5, RZ: 0.6, RR: 0.9 }).forEach(([name, hv]) =>
    expect(ratio(name)).toBeCloseTo(hv, 3)
  );
  expect(peaks.TT.lag).toBeCloseTo(30, 1);
  expect(ratio("TT")).toBeCloseTo(1, 1);
  for (const name of ["ZT", "TZ", "RT", "TR"]) expect(ratio(name)).toBeLessThan(0.05);
});

test("bad days are rejected, each by its rule, and an earthquake is kept", async () => {
  const records = recordsOf([1, 2, 3, 4, 5, 6, 7], [A]);
  [
    (values) => values.fill(1e4, 5000, 5001),
    (values) => values.subarray(0, 70_000),
    (values) => values.fill(0, 20_000, 40_000),
    (values) => values.map((value) => 1000 * value),
    (values) => values.map((value, i) => i > 30_000 && i < 33_000 ? 2000 * value : value),
    (values) => values.fill(0, 20_000, 24_000),
    undefined,
  ].forEach((spoil, i) => writeDay(records, i + 1, { ...B, spoil }));
  const result = await run(records);
  expect(result.rejected.map(({ name, reason }) => `${name} ${reason}`)).toEqual([
    expect.stringMatching(/SY.B 2020.001 garbage: a sample/),
    expect.stringMatching(/SY.B 2020.002 over 10%/),
    expect.stringMatching(/SY.B 2020.003 over 10%/),
    expect.stringMatching(/SY.B 2020.004 garbage: .* louder/),
  ]);
  expect(result.counts.find(({ what }) => what === "station-days")).toMatchObject({ given: 14, kept: 10 });
  expect(daysOf(result)).toEqual([3]);
  expect(await correlateFigure(result)).toMatch(/SY\.B.*Rejected.*1 of 1 pairs/s);
});

test("a stopped run resumes, and new days and stations add to the stacks once", async () => {
  const early = recordsOf([1, 2], [B, C]), late = recordsOf([3], [B, C]), added = recordsOf([1, 2, 3], [A]);
  const out = scratchFolder(), stopper = new AbortController();
  const onProgress = (_, done) => done > 0.6 && stopper.abort();
  await expect(run(early, { out, signal: stopper.signal, onProgress })).rejects.toThrow(/abort/);
  expect(readdirSync(join(out, ".correlate"))).toContain("sums-0-0-1");
  expect(daysOf(await run(early, { out }))).toEqual([2]);
  expect(daysOf(await run(late, { out }))).toEqual([3]);
  const all = [early, late, added], result = await run(all, { out });
  expectSameStacks(result, await run(all, { threads: 2, substacks: 1 }));

  rmSync(result.pairs[0].file);
  expect(await run(all, { out })).toMatchObject({ newDays: 0, pairs: result.pairs });
  const parts = [1, 2, 3].map((k) => read(join(out, "substacks", `COR_SY.A_SY.B.ZZ.${k}.SAC`)));
  const sum = parts.reduce((total, { values }) => total + values[240], 0);
  expect(sum / read(result.pairs[0].file).values[240]).toBeCloseTo(1, 5);
  await expect(run(all, { out, band: [8, 40] })).rejects.toThrow(/made with --band 5,150/);
});

test("what leaves nothing to correlate is counted, and does not bind the next run", async () => {
  const records = recordsOf([1], [A, { ...B, isPlaced: false }]), out = scratchFolder();
  const reasons = ({ counts }) => counts.flatMap(({ dropped }) => dropped.map(({ reason }) => reason)).join();
  expect(reasons(await run(records, { out }))).toMatch(/no position/);
  expect(reasons(await run(records, { out, band: [1, 10] }))).toMatch(/too slowly/);
  const result = await run(recordsOf([2], [C], records), { out });
  expect([result.pairs, reasons(result)]).toEqual([[], expect.stringMatching(/share no day/)]);
  expect(result.warnings.join()).toMatch(/No responses/);
});

test("a file that is cut short counts once, as read", async () => {
  const records = scratchFolder(), codes = { network: "XX", station: "A", location: "", channel: "LHZ" };
  const bytes = writeMiniseed(codes, 86_400, Int32Array.from({ length: 9000 }, (_, i) => i * i % 9973));
  writeFileSync(join(records, "cut.mseed"), bytes.subarray(0, -100));
  const { counts, rejected } = await run(records);
  expect(counts[0]).toMatchObject({ given: 1, kept: 1 });
  expect(rejected[0].reason).toBe("it is cut short");
});

testWith("Redis")("a worker that may open no file takes the jobs from Redis", async () => {
  const { redisUrl } = await startRedis(), records = recordsOf([1, 2], [A, B, C]);
  const launcher = fileURLToPath(new URL("../../../bin/lithoscope.js", import.meta.url));
  const env = { ...process.env, LITHOSCOPE_REDIS_URL: redisUrl };
  const worker = spawn(Deno.execPath(), ["run", "-A", launcher, "worker", "--threads", "1"], {
    env,
    stdio: "ignore",
  });
  const exited = once(worker, "exit");
  onTestFinished(() => (worker.kill(), exited));
  expectSameStacks(await run(records, { redisUrl, threads: 0 }), await run(records));
}, 60_000);

testWith("data")("California's month matches its authors' stacks, without ELFS's garbage day", async () => {
  const at = (name) => join(DATA, "waveforms", "noise-california-2005-05", name);
  const { pairs, rejected } = await run(at("mseed"), {
    stations: at("station.lst"),
    responses: [at("resp")],
    maxLag: 3600,
  });
  expect(rejected.filter(({ reason }) => /garbage/.test(reason)).map(({ name }) => name)).toEqual([
    "TA.ELFS 2005.149",
  ]);
  expect(pairs).toHaveLength(21);
  for (const { first, second, file, days } of pairs) {
    const theirs = read(at(`correlations/COR_${first}_${second}.SAC`)), hasElfs = /ELFS/.test(first + second);
    expect(days).toBe(theirs.header.user0 - Number(hasElfs));
    if (!hasElfs) expect(likeness(read(file).values, theirs.values)).toBeGreaterThan(0.99);
  }
}, 60_000);

testWith("data")("Swiss noise near 8 s takes 55 s from SULZ to VDL", async () => {
  for (const [recipe, leastRatio] of [["bensen", 15], ["one-bit", 10], ["coherence", 15]]) {
    const { pairs } = await run(join(DATA, "waveforms", "noise-switzerland-3c"), { recipe, maxLag: 2000 });
    expect(pairs.map(({ days }) => days)).toEqual(Array(9).fill(3));
    // With this filter, whitened hours in NumPy give the data set's own figure of 19 times the late lags.
    const spectrum = FOURIER.real(read(pairs[0].file).values, 4096);
    const [re, im] = [spectrum.re, spectrum.im].map((part) =>
      new Float64Array(4096).map((_, k) => (part[k] ?? 0) * Math.exp(-5 * (8 * k / 4096 - 1) ** 2))
    );
    FOURIER.inverse(re, im);
    const envelope = re.map((value, i) => Math.hypot(value, im[i])), late = re.subarray(3000, 4000);
    const { lag, height } = peakOf({ header: { b: -2000, delta: 1 }, values: envelope });
    expect(Math.abs(lag - 55), recipe).toBeLessThan(1.5);
    expect(height / Math.sqrt(dot(late, late) / late.length), recipe).toBeGreaterThan(leastRatio);
  }
});
