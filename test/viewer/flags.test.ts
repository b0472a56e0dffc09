import { expect } from "vitest";
import { syntheticStation } from "../../scripts/checks/calibrate.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { storeStations } from "../../src/workflows/import/stations.ts";
import { storeInverted } from "../../src/workflows/invert/invert-kind.ts";
import { testWith } from "../needs.ts";
import { viewer } from "./browser.ts";

const PRIOR = { sediment: 0, crust_splines: 3, crust_vs: [3.55, 3.65], mantle_vs: [4.4, 4.6], deep_vs: 4.7 };

/** Synthetic stations over a Moho at 40 km. That of `edge` may not be so deep, and `old` was stored unchecked. */
async function fill(store) {
  const { problem } = syntheticStation(0, {
    seed: 1,
    options: { prior: { ...PRIOR, moho: 40, mantle_vs: 4.5 } },
  });
  const invert = (moho) =>
    invertStation({ ...problem, options: { prior: { ...PRIOR, moho }, sampler: { draws: 200 } } });
  const [sound, edge] = [invert([25, 55]), invert([20, 36])];
  const hk = { x: [1, 2], value: [3.1, 10.7], sd: [0.1, 0.3], followed: false };
  edge.inversion.hk = { ...hk, predicted: { lower: [4.3, 14.6], median: [4.4, 15], upper: [4.5, 15.1] } };
  edge.inversion.outliers = [{ set: "rayleighPhase", period: 20, residual: 0.1 }];
  const input = { problem, labels: { synthetic: true }, build: false };
  storeInverted(store, "m", { ...sound, id: "sound", lon: 10, lat: 40 }, input);
  storeInverted(store, "m", { ...edge, id: "edge", lon: 11, lat: 40 }, input);
  const { adequate: _, flags: __, outliers: ___, ...inversion } = sound.inversion;
  const old = { ...sound, id: "old", lon: 10.5, lat: 41, inversion };
  storeStations(store, "m", {
    stations: [old],
    units: { vs: "km/s", moho: "km", sediment: "km" },
    warnings: [],
  });
  await buildModel(store, "m", { settings: { step: 0.5 } });
}

const open = viewer(fill);

testWith("Chromium")(
  "flags and narrowing reach the map, and an unchecked station claims nothing",
  async () => {
    const { page, api, sees, url } = await open("#model=m&variable=vs_narrowing&depth=60&at=station:edge");
    const { features } = await api("m/stations");
    expect(features.map(({ properties: { id, adequate, inVolume } }) => [id, adequate, inVolume]))
      .toEqual([["edge", false, true], ["old", undefined, true], ["sound", true, true]]);
    expect(await api("m")).toMatchObject({ defaultVariable: "vs", variables: ["vs", "vs_narrowing"] });
    expect(await api("m/legend.json?variable=moho_narrowing")).toMatchObject({ min: 0, max: 1 });
    const { surfaces: { moho, moho_narrowing }, inversion: { prior } } = await api("m/stations/sound");
    const before = prior.surfaces.moho;
    expect(moho_narrowing.mean).toBeCloseTo(1 - (moho.upper - moho.lower) / (before.upper - before.lower), 2);

    await sees(".legend", "Narrowing of the Vs prior");
    await sees(".flag-key", "flagged: poor fit or prior’s edge (1)");
    await sees(".flags", "Widen prior.moho");
    await sees(".inversion", "H-kappa pick: set aside");
    await page.goto(`${url}#model=m&at=station:old`);
    await sees(".inversion", "Not checked");
    expect(await page.locator(".flags").count()).toBe(0);
  },
  120_000,
);
