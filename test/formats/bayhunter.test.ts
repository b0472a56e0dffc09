import { expect, test } from "vitest";
import { readPaths } from "../../src/formats/models/read.ts";
import { folderOf } from "./folder.ts";
import { npyOf } from "./pack.ts";
import { HERE, plain, readText, refusal } from "./read-text.ts";

const MODELS = [[3, 4.5, 10, 50, NaN, NaN], [2, 3.5, 4.25, 1, 9, 61]];
const OTHER = [[1, 2, 5, 15, NaN, NaN]];
const OPTIONS = { ...HERE, maxDepthKm: 80 };
const VS = {
  kind: "draws",
  offsets: [0, 4, 10],
  depth: [0, 30, 30, 80, 0, 5, 5, 35, 35, 80],
  value: [3, 3, 4.5, 4.5, 2, 2, 3.5, 3.5, 4.25, 4.25],
};

async function readRun(files) {
  return plain((await readPaths([folderOf(files)], OPTIONS)).stations[0]);
}

test.each([{}, { type: "<f4" }, { type: ">f8" }, { fortran: true }])(
  "interfaces lie halfway between nuclei, stored as %j",
  async (storage) => {
    expect((await readRun({ "c_models.npy": npyOf(MODELS, storage) })).profiles.vs).toEqual(VS);
  },
);

test("older output is weighted, and its burn-in is left out", async () => {
  const station = await readRun({
    "c000_p1models.npy": npyOf(OTHER),
    "c000_p1weights.npy": npyOf([9]),
    "c000_p2models.npy": npyOf(MODELS),
    "c000_p2weights.npy": npyOf([1, 7]),
  });
  expect(station).toMatchObject({ weights: [1, 7], profiles: { vs: VS } });
});

test("a models file named alone brings its weights", async () => {
  const folder = folderOf({ "c000_p2models.npy": npyOf(MODELS), "c000_p2weights.npy": npyOf([1, 7]) });
  const { stations } = await readPaths([`${folder}/c000_p2models.npy`], OPTIONS);
  expect([...stations[0].weights]).toEqual([1, 7]);
});

test("current output counts equally, gives Vp/Vs, and leaves out outlier chains", async () => {
  const station = await readRun({
    "c000_p2models.npy": npyOf(MODELS),
    "c000_p2vpvs.npy": npyOf([1.7, 1.8]),
    "c001_p2models.npy": npyOf(OTHER),
    "c001_p2vpvs.npy": npyOf([2]),
    "outliers.dat": "# Outlier chainindices with 0.050 deviation condition\n1\t0.210\n",
  });
  expect(station).toMatchObject({ profiles: { vs: VS }, surfaces: { vpvs: { value: [1.7, 1.8] } } });
  expect(station.weights).toBeUndefined();
});

test("merged chains are not counted twice", async () => {
  const station = await readRun({ "c_models.npy": npyOf(MODELS), "c000_p2models.npy": npyOf(MODELS) });
  expect(station.profiles.vs).toEqual(VS);
});

test("folders named by position are separate stations", async () => {
  const folder = folderOf({
    "-110.5_40.0/data/c_models.npy": npyOf(MODELS),
    "-111.5_41.0/data/c_models.npy": npyOf(OTHER),
  });
  expect((await readPaths([folder])).stations.map(({ id }) => id)).toEqual(["-110.5_40", "-111.5_41"]);
});

test.each([
  [/burn-in/, { "c000_p1models.npy": npyOf(MODELS) }],
  [/for 2 models/, { "c_models.npy": npyOf(MODELS), "c_weights.npy": npyOf([1]) }],
  [/no weights/, {
    "c000_p2models.npy": npyOf(MODELS),
    "c000_p2weights.npy": npyOf([1, 2]),
    "c001_p2models.npy": npyOf(OTHER),
  }],
  [/cut short/, { "c_models.npy": npyOf(MODELS).subarray(0, -8) }],
  [/row 1 .*do not increase/, { "c_models.npy": npyOf([[3, 4, 50, 10]]) }],
])("a run is refused with %s", async (cause, files) => {
  expect((await refusal(readRun(files))).reason).toMatch(cause);
});

test("a run needs a position", async () => {
  expect((await refusal(readText(npyOf(MODELS), {}, "c_models.npy"))).reason).toMatch(/--lon and --lat/);
});
