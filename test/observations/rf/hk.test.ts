import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readHkTable } from "../../../src/formats/observations/hk-table.ts";
import { conversionTimes, stackHKappa } from "../../../src/observations/index.ts";
import { planRun } from "../../../src/workflows/invert/plan.ts";
import { DATA, testWith } from "../../needs.ts";
import { scratchFolder } from "../../store/scratch-store.ts";
import { rf } from "./command.ts";
import { layerTraces } from "./layer-traces.ts";

const near = (value, within) => ({ asymmetricMatch: (found) => Math.abs(found - value) <= within });
const QUICK = { resamples: 40 };

test("the stack finds a layer's thickness and Vp/Vs, and a seed fixes its errors", () => {
  const traces = layerTraces(37.3, 1.78, 12, 0.02), { moho, vpvs, warnings } = stackHKappa(traces, QUICK);
  expect(moho).toEqual({ mean: near(37.3, 3 * moho.sd), sd: near(0.3, 0.25) });
  expect(vpvs).toEqual({ mean: near(1.78, 3 * vpvs.sd), sd: near(0.01, 0.01) });
  expect(warnings).toEqual([]);
  expect(stackHKappa(traces, QUICK).moho).toEqual(moho);
});

test("noise that every trace shares widens the errors, though all resamples agree", () => {
  const [clean, noisy] = [0, 0.04].map((sd) =>
    stackHKappa(layerTraces(40, 1.75, 8, 0.002, "", sd), QUICK).moho
  );
  expect(noisy.sd).toBeGreaterThan(2 * clean.sd);
  expect(noisy.mean).toEqual(near(40, 2 * noisy.sd));
});

test("an edge and rival peaks are warned of, and useless settings are refused", () => {
  const thin = layerTraces(30, 1.75, 6, 0.01);
  expect(stackHKappa(thin, { ...QUICK, vpvsRange: [1.77, 1.9] }).warnings.join()).toMatch(
    /peak lies on the edge/,
  );
  const thick = layerTraces(45, 1.75, 6, 0.01, "b").map((one) => ({ ...one, name: `b${one.name}` }));
  const { moho, warnings } = stackHKappa([...thin, ...thick], QUICK);
  expect(warnings.join()).toMatch(/several modes/);
  expect(moho.sd).toBeGreaterThan(5);
  expect(() => stackHKappa(thin, { weights: [1, 0, 0] })).toThrow(/one phase/);
  expect(() => stackHKappa(thin.slice(0, 2))).toThrow(/3 or more/);
});

test("a pick gives the delays of its own layer, with errors that are never 0", () => {
  // Vertical slownesses, for Vs 3.5 and Vp 6.3 at 0.06 s/km, are 0.279343 and 0.146953 s/km.
  const pick = { moho: 40, vpvs: 1.8, mohoSd: 0, vpvsSd: 0 }, { value, sd } = conversionTimes(pick);
  expect(value).toEqual([near(5.2956, 1e-3), near(17.0518, 1e-3)]);
  expect(sd).toEqual([near(0.107, 1e-3), near(0.324, 1e-3)]);
  expect(conversionTimes({ ...pick, events: 2 }).sd[0]).toBeGreaterThan(1);
  // Alone, 1 km would move Ps by 0.13 s, and 0.03 by 0.19 s.
  expect(conversionTimes({ ...pick, mohoSd: 1, vpvsSd: 0.03 }).sd[0]).toBeLessThan(0.16);
});

test("a run matches rows to stations by name and place", async () => {
  const folder = scratchFolder();
  const files = {
    "picks.csv": "#Net,Station,Lat,Long,Est.Thick,StdDev,Est.Vp/Vs,StdDev,AssumedVp\n" +
      "XX,A,0,0,40 km,1 km,1.80,0.03,6.3 km/s\nYY,A,0,1,20 km,1 km,1.80,0.03,6.3 km/s\n" +
      "XX,FAR,9,9,40 km,1 km,1.80,0.03,6.3 km/s\nXX,BAD,0,2,40 km,1 km,0.25,0.03,6.3 km/s\n",
    "stations.csv": "station,lon,lat\nXX.A,0,0\nA,1,0\nZZ.A,0,0.01\nXX.FAR,3,0\nXX.BAD,2,0\n",
    "curve.txt": "10 3.2 0.03\n20 3.5 0.03\n40 3.9 0.03\n",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const plan = (required) => {
    const run = `stations = "stations.csv"\n[[data]]\nkind = "rayleigh-phase"\nfiles = "curve.txt"\n` +
      `[[data]]\nhk = "picks.csv"\nrequired = ${required}\n`;
    writeFileSync(join(folder, "run.toml"), run);
    return planRun(join(folder, "run.toml"), undefined);
  };
  const { problems, failed } = await plan(false);
  expect(problems.map(({ data }) => data.hk?.value[0])).toEqual([
    near(5.3, 0.01),
    near(2.65, 0.01),
    undefined,
    undefined,
  ]);
  expect(failed).toEqual([{ id: "XX.BAD", error: expect.stringMatching(/line 5.*Vp\/Vs/) }]);
  expect((await plan(true)).problems.map(({ id }) => id)).toEqual(["XX.A", "A"]);
});

testWith("data")("Z16A agrees with EARS, in a table that reads back, and Q20A comes out wide", async () => {
  const out = join(scratchFolder(), "hk.csv"), traces = join(DATA, "observations/rf-ears");
  const sharp = await rf("hk", join(traces, "TA.Z16A"), "--out", out);
  expect([sharp.moho.mean, sharp.vpvs.mean]).toEqual([near(26, 1.5), near(1.75, 0.05)]);
  const [ours, theirs] = [out, join(DATA, "models/moho-ears/ears_sta_summary.csv")].map((file) =>
    readHkTable(readFileSync(file, "utf8"), file, {}, [])({ id: "TA.Z16A", lon: -111.43, lat: 33.34 })
  );
  expect(ours.value).toEqual(theirs.value.map((time, i) => near(time, 2 * theirs.sd[i])));
  expect((await rf("hk", join(traces, "TA.Q20A"))).moho.sd).toBeGreaterThan(4);
}, 30_000);
