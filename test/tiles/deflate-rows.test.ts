import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { Random } from "../../src/numerics/random.ts";
import { deflateRows } from "../../tiles/deflate-rows.ts";

test("zlib reads back rows of every texture, from flat to noise", () => {
  const random = new Random(5);
  for (let trial = 0; trial < 300; trial++) {
    const [width, height] = [
      trial % 3 ? 256 : 4 * Math.ceil(random.uniform(0, 64)),
      Math.ceil(random.uniform(0, 40)),
    ];
    const [chance, size] = [random.uniform(0, 1) ** 6, 2 ** random.uniform(0, 9)];
    const rows = new Uint8Array((width + 1) * height);
    const indices = new Uint8Array(width * height);
    indices.forEach((_, i) => {
      const step = random.uniform(0, 1) < chance ? Math.round(size * random.normal()) : 0;
      indices[i] = (indices[i - width] ?? 0) + step;
      rows[i + Math.floor(i / width) + 1] = step;
      rows[Math.floor(i / width) * (width + 1)] = 2;
    });
    expect(inflateSync(deflateRows(indices, width)).equals(rows), `trial ${trial}`).toBe(true);
  }
});
