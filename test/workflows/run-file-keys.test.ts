import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { planRun } from "../../src/workflows/invert/plan.ts";
import { scratchFolder } from "../store/scratch-store.ts";

const CURVE = '[[data]]\nkind = "rayleigh-phase"\nfiles = "curve.txt"\n';

function plan(run, files = {}) {
  const folder = scratchFolder();
  const all = { "curve.txt": "10 3.2 0.03\n20 3.5 0.03\n40 3.9 0.03\n", ...files, "run.toml": run };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
  return planRun(join(folder, "run.toml"), undefined);
}

const ids = ({ problems }) => problems.map(({ id }) => id);

test("clip keeps the listed stations that are inside an outline or on its shore", async () => {
  const files = {
    "stations.csv": "station,lon,lat\nDENVER,-105,39.7\nFAIRBANKS,-147.7,64.8\nOTTAWA,-75.7,45.4\n" +
      "IN,0.5,0.5\nSHORE,1.03,0.5\nOUT,1.1,0.5\n",
    "box.json": JSON.stringify({ type: "Polygon", coordinates: [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]] }),
  };
  const clipped = (clip) => plan(`stations = "stations.csv"\nclip = "${clip}"\n${CURVE}`, files);
  expect(ids(await clipped("contiguous-us"))).toEqual(["DENVER"]);
  expect(ids(await clipped("box.json"))).toEqual(["IN", "SHORE"]);
  await expect(plan(`stations = [{ id = "A", lon = 0, lat = 0 }]\nclip = "contiguous-us"\n${CURVE}`))
    .rejects.toThrow("no station is inside contiguous-us");
  await expect(plan(`clip = "contiguous-us"\n[grid]\nspacing_km = 500\nbounds = [0, 0, 9, 9]\n${CURVE}`))
    .rejects.toThrow("a grid's clip belongs in [grid]");
});

test("only_periods takes just the maps that it names, and refuses a period that has none", async () => {
  const map = (speed) => [0, 1, 2].flatMap((x) => [0, 1, 2].map((y) => `${x} ${y} ${speed}\n`)).join("");
  const files = { "c10.txt": map(3.2), "c20.txt": map(3.5), "c40.txt": map(3.9) };
  const from = (keys) =>
    plan(
      'stations = [{ id = "A", lon = 1, lat = 1 }]\n[[data]]\nkind = "rayleigh-phase"\n' +
        `maps = "c{period}.txt"\nformat = "lon-lat-value"\nerror_floor = 0.02\n${keys}`,
      files,
    );
  expect((await from("only_periods = [40, 10]")).problems[0].data.rayleighPhase)
    .toMatchObject({ x: [10, 40], value: [3.2, 3.9] });
  await expect(from("only_periods = [10, 30]")).rejects.toThrow("no map at 30 s");
  await expect(from("only_periods = [10, 40]\nperiods = [5, 20]")).rejects.toThrow("no map at 40 s");
});

test("a map's error can grow with its departure from its median", async () => {
  const map = [0, 1, 2].flatMap((x) => [0, 1, 2].map((y) => `${x} ${y} ${x === 0 ? 2.2 : 3.2}\n`)).join("");
  const { problems } = await plan(
    'stations = [{ id = "BASIN", lon = 0, lat = 1 }, { id = "ROCK", lon = 2, lat = 1 }]\n[[data]]\n' +
      'kind = "rayleigh-phase"\nmaps = "c{period}.txt"\nformat = "lon-lat-value"\nerror_floor = 0.02\n' +
      "error_floor_anomaly_percent = 10",
    { "c10.txt": map },
  );
  expect(problems.map(({ data }) => data.rayleighPhase.sd[0].toFixed(3))).toEqual(["0.100", "0.020"]);
});

test("hold_out_percent withholds picks by the hash of the station's name alone", async () => {
  // By sha256sum, these start 559aead0 (33%), df7e70e5 (87%), 6b23c0d5 (42%) and 3f39d5c3 (25%).
  const rows = ["A", "B", "C", "D"].map((id, i) => `${id},${i},0,40,1.8\n`);
  const heldOut = async (percent, kept = rows) => {
    const { problems } = await plan(
      `stations = "stations.csv"\n${CURVE}[[data]]\nhk = "picks.csv"\nhold_out_percent = ${percent}\n`,
      {
        "stations.csv": `station,lon,lat\n${kept.map((row) => row.replace(",40,1.8", "")).join("")}`,
        "picks.csv": `station,lon,lat,h,kappa\n${rows.join("")}`,
      },
    );
    return problems.filter(({ data }) => !data.hk).map(({ id }) => id);
  };
  expect(await heldOut(0)).toEqual([]);
  expect(await heldOut(30)).toEqual(["D"]);
  expect(await heldOut(40)).toEqual(["A", "D"]);
  expect(await heldOut(40, rows.slice(0, 3))).toEqual(["A"]);
  await expect(heldOut(101)).rejects.toThrow("hold_out_percent");
});
