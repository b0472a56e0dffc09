import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as zarr from "zarrita";
import { syntheticStations } from "../../src/workflows/demo/stations.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { queryPoint } from "../../src/query/point.ts";
import {
  compressPosterior,
  decodePosterior,
  decompressPosterior,
  encodePosterior,
} from "../../src/store/posterior-codec.ts";
import { Store } from "../../src/store/store.ts";
import { flatVs, lattice } from "../routes/served-models.ts";
import { scratchFolder, scratchStore } from "./scratch-store.ts";

const PLACE = { lon: -110, lat: 40, depth: 10 };

test("a posterior comes back from its bytes, whatever the order of its keys", () => {
  const [station] = syntheticStations({ region: [-111, 39, -109, 41] }).stations;
  station.surfaces.lab = { kind: "moments", mean: NaN, sd: 3 };
  const bytes = encodePosterior(station);
  expect(decodePosterior(bytes)).toEqual(station);
  expect(encodePosterior(Object.fromEntries(Object.entries(station).reverse()))).toEqual(bytes);
  for (const one of [station, { id: "no arrays", profiles: {}, surfaces: {} }]) {
    expect(decodePosterior(decompressPosterior(compressPosterior(encodePosterior(one))))).toEqual(one);
  }
});

test.each([
  ["plain", [-112, 38, -108, 42]],
  ["rounded", [-115, 36, -105, 44]],
])("an independent Zarr reader finds the numbers that queries give, in a %s volume", async (form, region) => {
  const store = scratchStore();
  await importStations(store, "m", syntheticStations({ region }), { settings: { step: 1 } });
  const model = store.model("m");
  expect(model.manifest.plan.layers.vs.rounded ? "rounded" : "plain").toBe(form);
  const read = (path) => readFileSync(join(`${store.stem(model.key)}.zarr`, path));
  const root = zarr.root({
    get: (path) => Promise.resolve(new Uint8Array(read(path))),
    getRange: (path, { offset, length, suffixLength }) =>
      Promise.resolve(
        new Uint8Array(
          suffixLength ? read(path).subarray(-suffixLength) : read(path).subarray(offset, offset + length),
        ),
      ),
  });
  const open = (name) => zarr.open.v3(root.resolve(name), { kind: "array" });
  const indexOf = async (axis, value) => (await zarr.get(await open(axis))).data.indexOf(value);
  const node = [await indexOf("depth", 10), await indexOf("latitude", 40), await indexOf("longitude", -110)];

  const { mean, sd, upper } = queryPoint(model, PLACE);
  expect((await open("vs_mean")).dimensionNames).toEqual(["depth", "latitude", "longitude"]);
  expect(await zarr.get(await open("vs_mean"), node)).toBeCloseTo(mean, 5);
  expect(await zarr.get(await open("vs_sd"), node)).toBeCloseTo(sd, 5);
  expect(await zarr.get(await open("vs_quantiles"), [await indexOf("probability", 0.95), ...node]))
    .toBeCloseTo(upper, 5);
  expect(await zarr.get(await open("moho_mean"), node.slice(1)))
    .toBeCloseTo(queryPoint(model, { ...PLACE, variable: "moho" }).mean, 4);
});

describe("opening", () => {
  test("does not start a directory unless asked", () => {
    const path = join(scratchFolder(), "absent");
    expect(() => Store.open(path)).toThrow(/not a Lithoscope data directory/);
    expect(existsSync(path)).toBe(false);
  });

  test("refuses a newer format untouched", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "format.json"), '{"format": 999}');
    expect(() => Store.open(folder, { create: true })).toThrow(/format 999.*Upgrade/);
    expect(readdirSync(folder)).toEqual(["format.json"]);
  });
});

test("a version is found by its number or its name, and by no other hash", async () => {
  const store = scratchStore();
  const { version } = await importStations(store, "Flat", lattice(flatVs));
  await buildModel(store, "flat", { settings: { method: "linear" } });
  expect(["flat@1", `FLAT@${version}`, "flat"].map((ref) => store.model(ref).key.number)).toEqual([1, 1, 2]);
  for (const ref of ["flat@1-00000000", "flat@3", "flat@", "flat@1x", "other"]) {
    expect(() => store.model(ref), ref).toThrow(/no version|no model/);
  }
});

test.each([
  ["missing", (path) => rmSync(path)],
  ["altered", (path) => writeFileSync(path, readFileSync(path).map((byte, i) => i === 40 ? byte ^ 1 : byte))],
])("a block that is %s is an error, never a number, and a full build repairs it", async (_, damage) => {
  const store = scratchStore();
  await importStations(store, "m", lattice(flatVs));
  const { volume, manifest } = store.model("m");
  for (const block of manifest.plan.blocks) damage(volume.path("vs", "mean", block));
  expect(() => queryPoint(store.model("m"), PLACE)).toThrow(/vs_mean.*cannot be read/);
  await buildModel(store, "m", { full: true });
  expect(queryPoint(store.model("m"), PLACE).mean).toBeCloseTo(3.2, 5);
});
