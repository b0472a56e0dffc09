import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { TooLargeError } from "../../src/errors.ts";
import { readPaths } from "../../src/formats/models/read.ts";
import { folderOf } from "./folder.ts";
import { tarOf, zipOf } from "./pack.ts";
import { HERE, plain, readText, refusal } from "./read-text.ts";

const profile = (vs) => `# depth vs\n0 ${vs}\n10 4\n`;
const NODES = { "m/210.0_64.0.mod": profile(3), "m/211.0_64.5.mod": profile(2), "m/README": "Notes" };
const gzipEach = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${name}.gz`, gzipSync(text)]));

test.each(Object.entries({
  "a folder": () => NODES,
  "a folder of gzipped files": () => gzipEach(NODES),
  "a tar": async () => ({ "m.tar": await tarOf(NODES) }),
  "a gzipped tar of gzipped files": async () => ({ "m.tgz": gzipSync(await tarOf(gzipEach(NODES))) }),
  "a zip from a Mac": async () => ({
    "m.zip": await zipOf({ ...NODES, "__MACOSX/m/._210.0_64.0.mod": "\0" }),
  }),
}))("per-node files are read from %s", async (_, files) => {
  const { stations } = await readPaths([folderOf(await files())]);
  expect(stations.map(({ lon, lat, profiles }) => [lon, lat, ...profiles.vs.mean])).toEqual([
    [-150, 64, 3, 4],
    [-149, 64.5, 2, 4],
  ]);
});

test.each([
  "-110.5_40.0.txt",
  "vs_249.5_40.0.dat",
  "40.0_-110.5.txt",
  "lat40_lon-110.5.txt",
  "40N_110.5W.txt",
  "N40W110.5.txt",
  "-110.5_40.0/model.txt",
])("%s is at 110.5 W, 40 N", async (name) => {
  expect((await readText(profile(3), {}, name)).stations[0]).toMatchObject({ lon: -110.5, lat: 40 });
});

test.each(["model.txt", "chain_2_17.txt", "vs-110.5_40.0.txt"])(
  "%s gives no certain position",
  async (name) => {
    expect((await refusal(readText(profile(3), {}, name))).reason).toMatch(/--lon and --lat/);
  },
);

test("files of one node may each give a variable", async () => {
  const folder = folderOf({ "210.0_64.0_vs.mod": "0 3\n9 4\n", "210.0_64.0_vp.mod": "0 5\n9 7\n" });
  const { stations } = await readPaths([folder]);
  expect(plain(stations)).toMatchObject([{ profiles: { vs: { mean: [3, 4] }, vp: { mean: [5, 7] } } }]);
});

test("numbered profile files are the draws of one station", async () => {
  const folder = folderOf({ "m.2.mod": profile(2), "m.10.mod": profile(3), "m.1.mod": profile(1) });
  const { stations } = await readPaths([folder], { ...HERE, station: "Q22A", elevationM: 2700 });
  expect(plain(stations)).toMatchObject([{
    id: "Q22A",
    elevationM: 2700,
    profiles: { vs: { kind: "draws", offsets: [0, 2, 4, 6], value: [1, 4, 2, 4, 3, 4] } },
  }]);
});

test.each([
  [["210.0_64.0_a.txt", "210.0_64.0_b.txt"], {}],
  [["mean.txt", "std.txt"], HERE],
  [["1.mod", "2.mod", "start.mod"], HERE],
])("%j are not taken for draws", async (names, options) => {
  const folder = folderOf(Object.fromEntries(names.map((name) => [name, profile(3)])));
  expect((await refusal(readPaths([folder], options))).reason).toMatch(/series of draws/);
});

test.each([HERE, { station: "A" }, { elevationM: 5 }])("%j cannot serve several nodes", async (options) => {
  expect((await refusal(readPaths([folderOf(NODES)], options))).reason).toMatch(/several positions/);
});

test("one bad member refuses the archive, and is named", async () => {
  const bytes = await tarOf({ ...NODES, "m/212.0_64.0.mod": profile("x") });
  expect(await refusal(readText(bytes, {}, "m.tar"))).toMatchObject({
    file: "m.tar/m/212.0_64.0.mod",
    line: 2,
  });
});

test("an archive that is cut short is refused, even between members", async () => {
  const [tar, zip] = [await tarOf(NODES), await zipOf(NODES)];
  for (
    const bytes of [
      tar.subarray(0, 1024),
      tar.subarray(0, 1540),
      gzipSync(tar).subarray(0, -9),
      zip.subarray(0, -40),
    ]
  ) {
    expect((await refusal(readText(bytes))).reason).toMatch(/cut short|cannot be read/);
  }
});

test("the byte limit counts what is unpacked", async () => {
  const text = profile(3) + "\n".repeat(100_000);
  for (const bytes of [gzipSync(text), await zipOf({ "a.txt": text })]) {
    await expect(readText(bytes, { ...HERE, maxBytes: 10_000 })).rejects.toThrow(TooLargeError);
  }
});

test("a missing path and an empty folder are refused", async () => {
  expect((await refusal(readPaths([`${folderOf({})}/absent`]))).reason).toMatch(/no such file/);
  expect((await refusal(readPaths([folderOf({})]))).reason).toMatch(/no station/);
});

test("progress rises to the size of the source", async () => {
  const steps = [];
  await readPaths([folderOf(NODES)], { onProgress: (done, total) => steps.push(done / total) });
  expect(steps).toEqual([0.5, 1, 1]);
});
