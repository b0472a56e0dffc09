import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { mean, range, variance } from "d3-array";
import { expect, test } from "vitest";
import { readReceiverFunction } from "../../../src/formats/observations/receiver-function.ts";
import { readSac } from "../../../src/formats/waveforms/sac.ts";
import { emptyLayers } from "../../../src/forward/layers.ts";
import { createReceiverFunctionSolver } from "../../../src/forward/receiver-function.ts";
import { planRun } from "../../../src/workflows/invert/plan.ts";
import { binTraces } from "../../../src/observations/rf/bins.ts";
import { deconvolve, drawSpikes } from "../../../src/observations/rf/deconvolve.ts";
import { amplitudeAndPhase } from "../../../src/observations/rf/harmonics.ts";
import { moveout } from "../../../src/observations/rf/moveout.ts";
import { fitNoise } from "../../../src/observations/rf/noise.ts";
import { controlQuality } from "../../../src/observations/rf/quality.ts";
import {
  measureResonance,
  removeResonance,
  sedimentThickness,
} from "../../../src/observations/rf/resonance.ts";
import { alignAndRotate } from "../../../src/observations/rf/rotate.ts";
import { timesOf, valueAt } from "../../../src/observations/rf/series.ts";
import { stackTraces } from "../../../src/observations/rf/stack.ts";
import { interpolateWavefield } from "../../../src/observations/rf/wavefield.ts";
import { Random } from "../../../src/numerics/random.ts";
import { folderOf } from "../../formats/folder.ts";
import { DATA, testWith } from "../../needs.ts";
import { rf } from "./command.ts";
import { noise, PROGRAMS, pulse, sacBytes, trace } from "./synthetic.ts";

const RADIANS = Math.PI / 180;
const crust = (t) => 0.45 * pulse(t) + 0.12 * pulse(t, 4);
const worst = (series, shape) =>
  Math.max(...timesOf(series).map((t, i) => Math.abs(series.values[i] - shape(t))));
const noisy = (i, more = {}, shape = crust) => {
  const extra = noise(i, 0.01);
  return trace((t) => shape(t) + extra(t), { name: `event ${i}`, backAzimuth: 37 * i % 360, ...more });
};

function published(file) {
  const { header, values } = readSac(readFileSync(join(DATA, "observations", file)), file);
  const start = header.b - (header.a ?? 0);
  return { start, step: header.delta, values: values.map((v) => v * Math.sqrt(Math.PI) / 2.5) };
}

function correlation({ time, radial }, other) {
  const pairs = time.flatMap((t, i) => t >= -5 && t <= 30 ? [[radial[i], valueAt(other, t)]] : []);
  const moment = (a, b) =>
    mean(pairs, (p) => p[a] * p[b]) - mean(pairs, (p) => p[a]) * mean(pairs, (p) => p[b]);
  return moment(0, 1) / Math.sqrt(moment(0, 0) * moment(1, 1));
}

testWith("data")("deconvolution reproduces the published result at LAC", async () => {
  const files = ["r", "z"].map((end) => join(DATA, `observations/raw-decon/LAC/lac_sp.${end}`));
  const [event] = (await rf("deconvolve", ...files)).events;
  expect(correlation(event, published("raw-decon/LAC/lac.i.eqr"))).toBeGreaterThan(0.995);
  expect(event.fit).toBeCloseTo(100 - 1.47, 1);
  expect(Math.max(...event.radial) * 2.5 / Math.sqrt(Math.PI)).toBeCloseTo(0.621, 2);
});

testWith("data")("deconvolution of raw records agrees with EARS at two stations", async () => {
  const { events } = await rf("deconvolve", join(DATA, "observations/raw-decon/TA_2008_08_19_16_30_13"));
  expect(events).toHaveLength(2);
  for (const event of events) {
    const ears = published(`rf-ears/${event.id.slice(0, 7)}/2008_232_16_30_13.itr`);
    expect(correlation(event, ears)).toBeGreaterThan(0.9);
    expect(Math.max(...event.radial) / Math.max(...ears.values)).toBeCloseTo(1, 0.8);
  }
});

test("skewed horizontals on other clocks give back the spikes that made them", () => {
  const source = (t) => pulse(t, 1, 4) - 0.7 * pulse(t, 1.6, 3) - 0.2 * pulse(t, 4, 5);
  const radial = (t) => 0.4 * source(t) + 0.15 * source(t - 4), transverse = (t) => -0.1 * source(t - 2);
  const along = (azimuth, start) => {
    const turn = (azimuth - 250) * RADIANS;
    return trace((t) => radial(t) * Math.cos(turn) + transverse(t) * Math.sin(turn), { azimuth, start });
  };
  const records = alignAndRotate(trace(source), [along(10, -6.02), along(85, -4.51)], 70, [-20, 60]);
  const result = (horizontal) =>
    drawSpikes(deconvolve(horizontal, records.vertical, { gaussian: 2.5, maxDelay: 15 }).spikes, 2.5, [
      -2,
      10,
    ], 0.1);
  expect(worst(result(records.radial), (t) => 0.4 * pulse(t) + 0.15 * pulse(t, 4))).toBeLessThan(0.005);
  expect(worst(result(records.transverse), (t) => -0.1 * pulse(t, 2))).toBeLessThan(0.005);
});

test("moveout turns another crust's trace into the one at the reference", () => {
  const layers = {
    ...emptyLayers(2),
    count: 2,
    thickness: [33, 0],
    vp: [6.2, 8.1],
    vs: [3.55, 4.5],
    density: [2.7, 3.3],
  };
  const at = (rayParameter) => {
    const solver = createReceiverFunctionSolver({
      rayParameter,
      gaussian: 2.5,
      start: -2,
      step: 0.05,
      count: 240,
    });
    solver.solve(layers);
    return { start: -2, step: 0.05, values: solver.radial.slice(), gaussian: 2.5, rayParameter };
  };
  const wanted = at(0.06);
  for (const p of [0.04, 0.08]) {
    expect(worst(moveout(at(p), 0.06), (t) => valueAt(wanted, t))).toBeLessThan(0.015);
  }
});

test("stripping recovers known harmonics under uneven azimuths, where a mean does not", () => {
  const azimuths = [...range(300, 325), ...range(130, 150, 2), 20, 65, 100, 190, 240, 250];
  const traces = azimuths.map((backAzimuth, i) => {
    const swing = 0.08 * Math.sin((backAzimuth + 140) * RADIANS) +
      0.05 * Math.sin((2 * backAzimuth - 160) * RADIANS);
    return noisy(i, { backAzimuth }, (t) => crust(t) + swing * pulse(t, 4));
  });
  expect(controlQuality(traces, {}, [])).toHaveLength(traces.length);
  const { curve, fit, scatter } = stackTraces(traces, { errors: "mean" }, [], []);
  const moho = timesOf(curve).indexOf(4);
  expect(worst(curve, crust)).toBeLessThan(0.01);
  expect(worst(stackTraces(traces, { order: 0 }, [], []).curve, crust)).toBeGreaterThan(0.05);
  for (const [n, height, angle] of [[1, 0.08, 140], [2, 0.05, -160]]) {
    const { amplitude, phase } = amplitudeAndPhase(fit, n);
    expect(Math.abs(amplitude[moho] - height)).toBeLessThan(0.01);
    expect(Math.abs(phase[moho] - angle)).toBeLessThan(10);
  }
  expect(mean(scatter) / 0.01).toBeCloseTo(1, 1);
  const chi = Math.sqrt(mean(timesOf(curve), (t, i) => ((curve.values[i] - crust(t)) / curve.sd[i]) ** 2));
  expect(Math.abs(chi - 1)).toBeLessThan(0.5);
});

test.each([[range(300, 340, 2), 0], [range(0, 180, 9), 1], [[10, 130, 250], 0], [[40], 0]])(
  "poor azimuths get fewer harmonics, and a warning (%#)",
  (azimuths, order) => {
    const warnings = [];
    const { fit, curve } = stackTraces(
      azimuths.map((backAzimuth, i) => noisy(i, { backAzimuth })),
      {},
      [],
      warnings,
    );
    expect(fit.order).toBe(order);
    expect(warnings.join()).toMatch(/too few or too close/);
    expect(worst(curve, crust)).toBeLessThan(4 * Math.min(...curve.sd));
  },
);

test("four programs' files, with bad ones among them, stack to the truth in the form that invert reads", async () => {
  const files = Object.fromEntries(
    range(16).map((i) => {
      const more = { step: [0.025, 0.05, 0.1][i % 3], start: -5 - i / 7 };
      return [`in/${i}.sac`, Object.values(PROGRAMS)[i % 4](noisy(i, more))];
    }),
  );
  const bad = {
    transverse: PROGRAMS.ears(noisy(20), "ITT"),
    reversed: PROGRAMS.ears(noisy(21, {}, (t) => -crust(t))),
    ringing: PROGRAMS.ears(noisy(22, {}, (t) => crust(t) + 0.1 * Math.sin(3 * t))),
    poor: PROGRAMS.ears(noisy(23, { fit: 50 })),
    flat: PROGRAMS.cps(trace(() => 0)),
    holed: PROGRAMS.cps(trace((t) => t > 5 ? NaN : crust(t))),
    short: PROGRAMS.cps(noisy(24, { length: 200 })),
    cut: files["in/1.sac"].subarray(0, 900),
    twin: files["in/1.sac"],
    notes: "Synthetic",
  };
  for (const [name, bytes] of Object.entries(bad)) files[`in/${name}`] = bytes;
  const folder = folderOf(files), [out, figure] = [join(folder, "rf.txt"), join(folder, "rf.svg")];
  const { rejected } = await rf(
    "stack",
    join(folder, "in"),
    "--gaussian",
    "2.5",
    "--out",
    out,
    "--figure",
    figure,
  );
  expect(rejected.map(({ name }) => name.split("/").at(-1)).sort()).toEqual(Object.keys(bad).sort());
  const warnings = [], read = readReceiverFunction(readFileSync(out, "utf8"), out, {}, warnings);
  expect({ ...read, warnings }).toMatchObject({ rayParameter: 0.06, gaussian: 2.5, warnings: [] });
  expect(Math.max(...read.x.map((t, i) => Math.abs(read.value[i] - crust(t))))).toBeLessThan(0.01);
  expect(readFileSync(figure, "utf8")).toContain("16 traces");
});

test("traces that end with the window are all kept, though moveout shortens some", () => {
  const traces = range(8).map((i) =>
    trace(crust, { name: `${i}`, length: 301, rayParameter: 0.042 + 0.005 * i })
  );
  const { curve } = stackTraces(traces, {}, [], []);
  expect(curve.count).toBe(8);
  expect(timesOf(curve).at(-1)).toBeGreaterThan(9);
});

test("what a file does not state is asked for, or announced", async () => {
  const bare = folderOf({ a: sacBytes(trace(crust), { 52: 10 }, {}) });
  await expect(rf("stack", bare)).rejects.toThrow(/--amplitude/);
  const given = await rf(
    "stack",
    bare,
    "--amplitude",
    "area",
    "--gaussian",
    "2.5",
    "--ray-parameter",
    "0.06",
  );
  expect(Math.max(...given.value)).toBeCloseTo(0.45 * Math.sqrt(Math.PI) / 2.5, 3);
  const measured = await rf("stack", folderOf({ a: PROGRAMS.rf(trace(crust)) }));
  expect(measured.gaussian).toBe(2.5);
  expect(measured.warnings.join()).toMatch(/measured from direct P/);
  const two = folderOf({
    a: PROGRAMS.ears(noisy(1, { station: "A" })),
    b: PROGRAMS.ears(noisy(2, { station: "B" })),
  });
  await expect(rf("stack", two)).rejects.toThrow(/2 stations/);
});

test.each(Object.keys(PROGRAMS))(
  "files are written as %s writes them, and never over the inputs",
  async (program) => {
    const given = trace(crust, { rayParameter: 0.07, backAzimuth: 30 });
    const folder = folderOf({ "in/a": PROGRAMS.cps(given) }),
      [from, out] = [join(folder, "in"), join(folder, "out")];
    await rf("qc", from, "--out", out, "--write-as", program, "--byte-order", "big");
    const [own, theirs] = [readFileSync(join(out, "a")), PROGRAMS[program](given)].map((bytes) =>
      readSac(bytes, "")
    );
    const field = { ears: "user2", cps: "user4", seispy: "user0", rf: "user1" }[program];
    expect(own.byteOrder).toBe("big");
    expect(own.header[field]).toBeCloseTo(theirs.header[field], 4);
    expect(own.values[100]).toBeCloseTo(theirs.values[100], 5);
    expect((await rf("inspect", out)).files[0]).toMatchObject({
      convention: program,
      start: -5,
      backAzimuth: 30,
    });
    await expect(rf("moveout", from, "--out", from)).rejects.toThrow(/among the inputs/);
    expect(readdirSync(from)).toEqual(["a"]);
  },
);

test("bins are of equal size, and their bootstrap error is that of a mean", () => {
  const traces = range(50).map((i) => noisy(i, { rayParameter: 0.04 + (i * 7 % 50) * 0.0008 }));
  const { bins } = binTraces(traces, 2, new Random(1));
  expect(bins.map(({ count, rayParameter }) => [count, +rayParameter.toFixed(4)])).toEqual([[25, 0.0496], [
    25,
    0.0696,
  ]]);
  const members = traces.filter(({ rayParameter }) => rayParameter < 0.0596);
  const textbook = mean(bins[0].sd, (_, t) => variance(members, ({ values }) => values[t]) / 25);
  expect(Math.sqrt(mean(bins[0].sd, (sd) => sd ** 2) / textbook)).toBeCloseTo(1, 1);
});

test("the noise fit finds a known damped cosine", () => {
  // The real part of a complex first-order autoregression has exactly this correlation.
  const [decay, frequency, step, random] = [0.4, 4.4, 0.1, new Random(3)];
  const [keep, turn] = [Math.exp(-decay * step), decay * frequency * step];
  const rows = range(150).map(() => {
    let [x, y] = [random.normal(), random.normal()];
    return new Float64Array(250).map(() => {
      [x, y] = [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn)]
        .map((value) => keep * value + random.normal(0, Math.sqrt(1 - keep ** 2)));
      return 0.03 * x;
    });
  });
  const fitted = fitNoise(rows, step, 0);
  for (const [name, truth] of Object.entries({ decay, frequency, sd: 0.03 })) {
    expect(Math.abs(fitted[name] / truth - 1)).toBeLessThan(0.1);
  }
});

test("the resonance filter finds a train of echoes and leaves its first pulse", () => {
  const ringing = trace((t) => range(16).reduce((sum, n) => sum + (-0.6) ** n * pulse(t, 1.73 * n), 0));
  const resonance = measureResonance(ringing);
  expect(resonance.r0).toBeCloseTo(0.6, 2);
  expect(resonance.delay).toBeCloseTo(1.73, 2);
  expect(worst({ ...ringing, values: removeResonance(ringing.values, 0.05, resonance) }, pulse)).toBeLessThan(
    0.005,
  );
  expect(sedimentThickness(1, 2, 0)).toBe(1);
});

test("interpolation weighs stations by distance, and not by their number of events", () => {
  const station = (km, height, count, rayParameter = 0.06) =>
    range(count).map(() =>
      trace((t) => height * pulse(t), { station: `${km}`, lon: km / 111.195, lat: 0, rayParameter })
    );
  const traces = [station(100, 0.3, 1), station(200, 0.6, 9), station(260, 2, 3), station(10, 0.2, 2, 0.045)]
    .flat();
  const [low, middle, high] = interpolateWavefield(traces, [0, 0], { nearKm: 150, farKm: 250 });
  expect(valueAt(low, 0)).toBeCloseTo(0.2, 4);
  expect(valueAt(middle, 0)).toBeCloseTo((0.3 + 0.5 * 0.6) / 1.5, 4);
  expect(high).toBeUndefined();
});

test("a run file reads a folder of SAC files for each station", async () => {
  const folder = folderOf({
    ...Object.fromEntries(range(9).map((i) => [`A/${i}`, PROGRAMS.ears(noisy(i))])),
    "run.toml": `stations = [{ id = "A", lon = 0, lat = 0 }, { id = "B", lon = 1, lat = 0 }]\n` +
      `[[data]]\nsac = "{station}"\n[[data]]\nsac = "{station}"\nbins = 2\n[[data]]\nsac = "ringing"\nresonance = true\n`,
    "ringing/0": PROGRAMS.ears(
      trace((t) => range(12).reduce((sum, n) => sum + 0.4 * (-0.5) ** n * pulse(t, 2 * n), 0)),
    ),
  });
  const { problems, failed, warnings } = await planRun(join(folder, "run.toml"), undefined);
  expect(failed).toEqual([]);
  expect(warnings.join()).toMatch(/B .*no such file or folder/);
  const [stack, low, high, filtered] = problems[0].data.rf;
  expect([stack, low, high].map(({ x }) => x.at(-1))).toEqual([10, 25, 25]);
  for (const { x, value } of [stack, low, high]) {
    expect(Math.abs(value[x.indexOf(4)] - 0.12)).toBeLessThan(0.015);
  }
  expect(filtered.resonance).toEqual({ r0: expect.closeTo(0.5, 2), delay: expect.closeTo(2, 2) });
  expect(filtered.value[filtered.x.indexOf(2)]).toBeCloseTo(0, 2);
});
