import { cross } from "d3-array";
import { expect, test } from "vitest";
import { readSourceBytes } from "../../src/formats/models/read.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { openService } from "../acceptance/service.ts";

const { store } = await openService();

/** A synthetic GeoCSV of one value. */
function read(notes, value) {
  const rows = cross([10, 11], [0, 1], [5, 25, 40]).map((row) => `${row},${value}\n`).join("");
  const text = `# dataset: GeoCSV 2.0\n# ${notes.join("\n# ")}\nlongitude,latitude,depth,v\n${rows}`;
  return readSourceBytes(new TextEncoder().encode(text), "a.csv");
}

test("what cannot be Vs is not served as vs", async () => {
  expect((await read(["v_long_name: P to S velocity ratio"], 1.75)).variables).toHaveProperty("vpvs");
  expect((await read(["v_long_name: S-wave slowness"], 0.28)).variables).toHaveProperty("slowness");
  await expect(read(["v_units: s/km"], 3)).rejects.toThrow(/no speed/);
  await expect(read(["v_units: km/s"], 0.28)).rejects.toThrow(/but not vs/);
});

test("an export's caveats are kept", async () => {
  const notes = ["global_lithoscope_caveat_1: One", "global_lithoscope_caveat_2: Two"];
  await importGrid(store, "kept", await read(notes, 3.5));
  expect(store.model("kept").manifest.caveats).toEqual(["One", "Two"]);
});
