import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { Random } from "../../src/numerics/random.ts";
import { fromBlosc, toBlosc } from "../../src/store/zarr-blosc.ts";
import { bytesOf, compress } from "../../src/store/zstd.ts";
import { testWith } from "../needs.ts";

const random = new Random(1, "blosc");
const ROWS = 3, COLUMNS = 256;
const noise = Int32Array.from({ length: ROWS * COLUMNS }, () => random.uniform(0, 2 ** 32));

/** What zarr's own Blosc and NumPy make of a chunk. */
function byPython(chunk, rows) {
  const script = `import sys, numcodecs, numpy
words = numpy.frombuffer(numcodecs.Blosc().decode(sys.stdin.buffer.read()), "<i4")
sys.stdout.buffer.write(words.reshape(-1, ${rows}).T.tobytes())`;
  return new Int32Array(
    new Uint8Array(execFileSync("/usr/bin/python3", ["-c", script], { input: chunk })).buffer,
  );
}

testWith("xarray")(
  "Python reads the chunks, even one whose frames do not shrink or stay the same length",
  () => {
    expect(byPython(toBlosc(noise, ROWS), ROWS)).toEqual(noise);
    const even = Array.from({ length: COLUMNS }, (_, zeros) => noise.slice(0, COLUMNS).fill(0, 0, zeros))
      .find((words) => compress(Uint8Array.from(words), 3).length === words.length);
    const chunk = toBlosc(even), words = new Int32Array(even.length);
    fromBlosc(chunk, words);
    expect([byPython(chunk, 1), words]).toEqual([even, even]);
  },
);

testWith("xarray")("Python reads a zstd chunk, which up to numcodecs 0.16.1 must state its length", () => {
  const script =
    "import sys, numcodecs; sys.stdout.buffer.write(numcodecs.Zstd().decode(sys.stdin.buffer.read()))";
  const plain = execFileSync("/usr/bin/python3", ["-c", script], { input: compress(bytesOf(noise)) });
  expect(new Int32Array(new Uint8Array(plain).buffer)).toEqual(noise);
});

test("a chunk with any byte altered gives its own numbers or an error", () => {
  const table = noise.map((word) => word & 0xff0f00), chunk = toBlosc(table, ROWS);
  let refused = 0;
  for (let at = 0; at < chunk.length; at++) {
    const words = new Int32Array(table.length);
    try {
      fromBlosc(chunk.map((byte, i) => i === at ? byte ^ 4 : byte), words, ROWS);
    } catch {
      refused++;
      continue;
    }
    expect(bytesOf(words)).toEqual(bytesOf(table));
  }
  expect(refused).toBeGreaterThan(0.9 * chunk.length);
});
