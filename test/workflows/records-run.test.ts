import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { csvParse } from "d3-dsv";
import { expect, test } from "vitest";
import { readRunFile } from "../../src/formats/observations/run-file.ts";
import { Store } from "../../src/store/store.ts";
import { writeSyntheticNoise } from "../../src/workflows/demo/noise.ts";
import { planRun } from "../../src/workflows/invert/plan.ts";
import { measureRun } from "../../src/workflows/measure/run.ts";
import { storedMaps } from "../../src/workflows/tomography/model.ts";
import { scratchFolder } from "../store/scratch-store.ts";

const RECORDS = '[correlate]\nrecords = "records"\nstations = "stations.csv"\nsubstacks = 1\n';
const QUICK = `${RECORDS}max_lag = 600\n[tomography]\nmethod = "least-squares"\n`;

async function withStore(folder, work) {
  const store = Store.open(join(folder, "data"), { create: true });
  try {
    return await work(store);
  } finally {
    store.close();
  }
}

function measure(folder, text, options) {
  const file = join(folder, "run.toml");
  return measureRun("m", file, readRunFile(text, file), {
    threads: 1,
    hasStore: existsSync(join(folder, "data")),
    withStore: (work) => withStore(folder, work),
    withProgress: (work) => work(() => {}),
    ...options,
  });
}

const ran = ({ stages }) =>
  stages.filter(({ state }) => state === "ran").map(({ stage }) => stage.split(" ")[0]);

test(
  "synthetic records give back their velocities and H/V, and a second run does only what has changed",
  async () => {
    const folder = scratchFolder(), array = { stations: 6, spacingKm: 150, seed: 5 };
    await writeSyntheticNoise(folder, { ...array, days: 4 });
    const text = `${QUICK}[dispersion]\nperiods = [8, 15]\n[ellipticity]\nperiods = [8]\n`;
    const first = await measure(folder, text);
    expect(ran(first)).toEqual(["correlate", "dispersion", "tomography", "ellipticity"]);
    const { problems } = await withStore(
      folder,
      (store) => planRun(join(folder, "run.toml"), store, {}, first.run),
    );
    const truth = csvParse(readFileSync(join(folder, "truth.csv"), "utf8").replace(/^#.*\n/, ""));
    expect(problems.length).toBe(6);
    for (const { id, data } of problems) {
      const { hv, rayleigh_phase } = truth.find((row) => row.station === id && row.period === "8");
      expect(Math.abs(data.hv.value[0] - hv)).toBeLessThan(2 * data.hv.sd[0]);
      expect(Math.abs(data.rayleighPhase.value[0] / rayleigh_phase - 1)).toBeLessThan(0.02);
    }

    const again = await measure(folder, text);
    expect([ran(again), again.run]).toEqual([[], first.run]);
    expect(ran(await measure(folder, `${text}min_snr = 6\n`))).toEqual(["ellipticity"]);
    appendFileSync(join(folder, "run-work/rayleigh.csv"), "# edited\n");
    expect(ran(await measure(folder, `${text}min_snr = 6\n`))).toEqual(["dispersion"]);

    await writeSyntheticNoise(folder, { ...array, days: 5 });
    expect((await measure(folder, text, { dryRun: true })).stages).toMatchObject([{ state: "due" }]);
    const later = await measure(folder, text.replace("[8, 15]", "[10]"));
    expect([ran(later), later.stages[0].newDays]).toEqual([ran(first), 1]);
    await withStore(folder, (store) => {
      expect(store.modelIds()).toEqual(["m-rayleigh"]);
      expect(store.versions("m-rayleigh").length).toBe(2);
      expect(storedMaps(store, "m-rayleigh").variables.phase_velocity.depths).toEqual([10]);
    });
  },
  120_000,
);

test(
  "a stage that leaves nothing is named with its reason, and stacks outlive a change of settings",
  async () => {
    const folder = scratchFolder();
    await writeSyntheticNoise(folder, { stations: 2, days: 1, spacingKm: 200, vertical: true });
    await expect(measure(folder, `${QUICK}[dispersion]\nmin_wavelengths = 99\n`))
      .rejects.toThrow(/stage dispersion \(rayleigh\) leaves nothing: 0 of \d+ measurements.*99 wavelengths/);
    await expect(measure(folder, `${RECORDS}max_lag = 500\n`))
      .rejects.toThrow(/stage tomography \(rayleigh\) leaves nothing: a map needs 4 paths/);
    const stages = [], onStage = (stage) => stages.push(stage);
    await expect(measure(folder, QUICK, { onStage })).rejects.toThrow("tomography");
    expect(stages[0]).toMatchObject({ state: "ran", newDays: 0 });
    expect(readdirSync(join(folder, "run-work")).filter((name) => name.startsWith("correlations")).length)
      .toBe(2);
    expect(existsSync(join(folder, "data"))).toBe(false);

    rmSync(join(folder, "run-work"), { recursive: true });
    writeFileSync(join(folder, "stations.csv"), "network,station,lon,lat\nXX,OTHER,0,0\n");
    await expect(measure(folder, QUICK)).rejects.toThrow(
      /stage correlate leaves nothing: 0 of 2 stations.*no position/,
    );
    await expect(measure(folder, `work = "records"\n${QUICK}`)).rejects.toThrow("holds other files");
    await expect(writeSyntheticNoise(folder)).rejects.toThrow("holds other files");
  },
  60_000,
);

test("the stages' tables are refused where they have nothing to work on, or are misspelt", () => {
  const read = (text) => () => readRunFile(text, "run.toml");
  expect(read('stations = "a"\n[tomography]\nstep = 1\n')).toThrow(
    "tomography needs the records of [correlate]",
  );
  expect(read(`${RECORDS}[dispersion]\ncorrelations = "c"\n`)).toThrow("either [correlate] or");
  expect(read(`${RECORDS}maxlag = 5\n`)).toThrow("maxlag");
  expect(read('stations = "a"\n')).toThrow("one or more [[data]] tables");
});
