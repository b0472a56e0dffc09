import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sizeOf, typicalSize } from "../../src/formats/models/grid/dataset.ts";
import { slabsOf } from "../../src/formats/models/grid/slabs.ts";
import { readSource, readSourceBytes } from "../../src/formats/models/read.ts";
import { testWith } from "../needs.ts";
import { folderOf } from "./folder.ts";

/** The places at which a variable is not that of write-slabs.py. */
function wrongIn({ mean }, times) {
  expect(mean.length).toBe(30 * 190 * 210);
  const wrong = [];
  for (let i = 0; i < mean.length && wrong.length < 9; i++) {
    const level = Math.floor(i / (190 * 210)), row = Math.floor(i / 210) % 190, column = i % 210;
    const expected = times * (3000 + 31 * level + (7 * row + 3 * column) % 401) / 1000;
    if (!(Math.abs(mean[i] - expected) < 1e-6)) wrong.push([i, mean[i]]);
  }
  return wrong;
}

testWith("xarray")(
  "a grid of several slabs reads the same in every layout, with fills found in any",
  async () => {
    const folder = folderOf({});
    execFileSync("/usr/bin/python3", [join(import.meta.dirname, "write-slabs.py"), folder]);
    for (const name of ["classic", "records", "times", "contiguous", "chunked"]) {
      const { vs, vp } = (await readSource([join(folder, `${name}.nc`)])).variables;
      expect([wrongIn(vs, 1), wrongIn(vp, 2)], name).toEqual([[], []]);
    }
    const { variables, warnings } = await readSourceBytes(readFileSync(join(folder, "holed.nc")), "holed.nc");
    expect(wrongIn(variables.vs, 1)).toEqual([[1, NaN], [2, NaN], [30 * 190 * 210 - 1, NaN]]);
    expect(warnings.join()).toContain("-999, -9999 in vs is read as no data");
    expect(warnings.join()).toContain("vs outside its valid range");
  },
);

test.each([
  [[250, 501, 1001], [1, 1, 1]],
  [[250, 501, 1001], [250, 501, 1001]],
  [[1, 1001, 501, 250], [1, 64, 64, 64]],
  [[2, 3, 30_000_000], [1024, 1, 1]],
])("a field of %j in chunks of %j is cut into small slabs that hold all of it", (shape, chunk) => {
  const sizes = slabsOf({ shape, parts: { chunk } }).map((slab) => sizeOf(slab.shape));
  expect(sizes.reduce((sum, size) => sum + size)).toBe(sizeOf(shape));
  expect(Math.max(...sizes)).toBeLessThanOrEqual(1 << 24);
});

test("the typical size is the median of evenly spread values that are not 0", () => {
  expect(typicalSize(Float32Array.of(0, NaN, -5, 1, 0, 20))).toBe(5);
  // Every third of 1 to 3,003 is 1, 4 and so on, and the 501st of those is 1,501.
  expect(typicalSize(Float32Array.from({ length: 6006 }, (_, i) => i % 2 ? 0 : i / 2 + 1))).toBe(1501);
  expect(typicalSize(Float32Array.of(0, NaN))).toBe(0);
});
