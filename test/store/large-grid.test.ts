import { range } from "d3-array";
import { expect, test } from "vitest";
import { queryPoint } from "../../src/query/point.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { scratchStore } from "./scratch-store.ts";

/** Vs takes more than one part. The variables are not in the order in which they are stored. */
function largeGrid(from) {
  const variable = (levels, first) => ({
    unit: "km/s",
    depths: range(levels),
    mean: new Float32Array(1024 * levels).map((_, i) => first + i / 2 ** 21),
  });
  const variables = { vs: variable(2100, from), vp: variable(2, 6) };
  return { columns: 32, rows: 32, lon: range(32), lat: range(32), variables, warnings: [] };
}

const parts = (store) => store.database.get("SELECT count(*) AS n FROM posterior_parts").n;

test("a grid in parts builds the same from memory and from the store, and leaves nothing behind", async () => {
  const store = scratchStore();
  const last = () => queryPoint(store.model("m"), { lon: 31, lat: 31, depth: 2099 }).mean;
  const { version } = await importGrid(store, "m", largeGrid(3));
  const { plan } = store.model("m").manifest;
  expect(last()).toBeCloseTo(3 + 2100 / 2048, 4);
  expect(parts(store)).toBe(3);
  expect((await importGrid(store, "m", largeGrid(3))).version).toBe(version);

  await buildModel(store, "m");
  expect(JSON.stringify(store.model("m").manifest.plan)).toBe(JSON.stringify(plan));
  expect(last()).toBeCloseTo(3 + 2100 / 2048, 4);

  await importGrid(store, "m", largeGrid(2), { build: false });
  store.database.run("DELETE FROM posterior_parts WHERE number = 1");
  await expect(buildModel(store, "m")).rejects.toThrow("part 1 of grid");
  store.models.remove("m");
  expect(parts(store)).toBe(0);
});
