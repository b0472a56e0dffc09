/** SAC headers as programs really fill them. All files are synthetic, but for those under `DATA`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "d3-array";
import { expect, test } from "vitest";
import { readSacTrace } from "../../../src/workflows/invert/sac.ts";
import { firstArrival } from "../../../src/observations/rf/travel-time.ts";
import { folderOf } from "../../formats/folder.ts";
import { DATA, testWith } from "../../needs.ts";
import { rf } from "./command.ts";
import { pulse, sacBytes, trace } from "./synthetic.ts";

// deno-fmt-ignore
const WORDS = {
  o: 7, a: 8, t0: 10, t2: 12, stla: 31, stlo: 32, evla: 35, evlo: 36, evdp: 38, user0: 40, user1: 41, user5: 45,
  user6: 46, user9: 49, dist: 50, baz: 52, gcarc: 53, cmpaz: 57, cmpinc: 58,
};
const BYTES = { ka: 480, kt0: 488, kt2: 504, kcmpnm: 600 };
const ZEROS = Object.fromEntries(range(1, 70).filter((word) => word !== 5).map((word) => [word, 0]));
/** From the published ak135 tables, at 60 degrees. */
const P_TIME = { 0: 608.34, 600: 549.91 };

function file(series, fields, filler = {}) {
  const placed = (places) =>
    Object.fromEntries(
      Object.entries(fields).filter(([k, v]) => k in places && v !== undefined).map((
        [k, v],
      ) => [places[k], v]),
    );
  return sacBytes(series, { ...filler, ...placed(WORDS) }, placed(BYTES));
}

const source = (t) => pulse(t, 1, 4) - 0.7 * pulse(t, 1.6, 3);
const radial = (t) => 0.4 * source(t) + 0.15 * source(t - 4), transverse = (t) => 0.1 * source(t - 2);

/** Each component is its name, the way that it truly points from a source at 60 degrees, and its own fields. */
function records(components, shared = {}, { at = 0, start = at - 30, length = 1000, filler } = {}) {
  return folderOf(Object.fromEntries(components.map(([name, way, fields]) => {
    const turn = (way - 240) * Math.PI / 180;
    const shape = { up: source, down: (t) => -source(t) }[way] ??
      ((t) => radial(t) * Math.cos(turn) + transverse(t) * Math.sin(turn));
    const series = trace((t) => shape(t - at), { start, length, step: 0.1 });
    return [name, file(series, { a: 0, baz: 60, gcarc: 60, ...shared, ...fields }, filler)];
  })));
}

const zne = (vertical = 0, level = 90, way = "up", east = 90) => [
  ["1", way, { kcmpnm: "BHZ", cmpinc: vertical }],
  ["2", 0, { kcmpnm: "BHN", cmpaz: 0, cmpinc: level }],
  ["3", 90, { kcmpnm: "BHE", cmpaz: east, cmpinc: level }],
];
const zrt = (r, t, rSaid, tSaid, cmpinc = 90) => [
  ["s.z", "up", { cmpinc: 0 }],
  ["s.r", r, { cmpaz: rSaid, cmpinc }],
  ["s.t", t, { cmpaz: tSaid, cmpinc }],
];

async function deconvolved(folder, ...flags) {
  const { events: [event] } = await rf("deconvolve", folder, ...flags);
  const at = (values, time) => Number(values[event.time.indexOf(time)].toFixed(2));
  expect([at(event.radial, 0), at(event.radial, 4), at(event.transverse, 2)]).toEqual([0.4, 0.15, 0.1]);
  return event;
}

testWith("data")("P agrees with the published ak135 tables", () => {
  for (const name of ["shallow", "deep"]) {
    const [depths, ...rows] = readFileSync(
      join(DATA, `reference/travel-times-ak135/ak135_P_${name}.txt`),
      "utf8",
    )
      .trim().split("\n").map((line) => line.trim().split(/\s+/).map(Number));
    for (const [degrees, ...row] of rows.slice(25, 101)) {
      depths.forEach((km, i) => {
        const { time, rayParameter } = firstArrival("P", degrees, km);
        expect(time).toBeCloseTo(60 * row[2 * i] + row[2 * i + 1], 1);
        expect(rayParameter * 111.195).toBeCloseTo(row[2 * depths.length + i], 1);
      });
    }
  }
});

test.each(Object.entries({
  "a vertical that points down": zne(180, 90, "down"),
  "SEED's dips": zne(-90, 0),
  "dips of the other sign": zne(90, 0),
  "cmpaz 0 on north and east": zne(0, 90, "up", 0),
  "dips and no names": [
    ["1", "up", { cmpinc: -90 }],
    ...[20, 110].map((way) => [way, way, { cmpaz: way, cmpinc: 0 }]),
  ],
  "names of files alone": zrt(240, 330, 0, 0, 0),
  "a radial that points at the source": zrt(60, 150, 60, 150),
  "a radial that only says so": zrt(240, 330, 60, 150),
  "a reversed transverse": zrt(240, 150, 240, 150),
}))("records are oriented from %s", (_, components) => deconvolved(records(components)));

test("a dip of 90 that may mean down is refused, and the flag settles it", async () => {
  const folder = records(zne(90, 0, "down"));
  await expect(rf("deconvolve", folder)).rejects.toThrow("--vertical down");
  await deconvolved(folder, "--vertical", "down");
});

test("distance and back-azimuth come from positions, also where they are written as 0", async () => {
  // On the equator, a point at latitude asin(sin 60 cos 60) and longitude atan(tan 60 sin 60) is at 60 and 60.
  for (const unset of [undefined, 0]) {
    const fields = { baz: unset, gcarc: unset, stla: 0, stlo: 10, evla: 25.659, evlo: 66.31 };
    const event = await deconvolved(records(zne(), fields));
    expect(event.distance).toBeCloseTo(60, 0);
    expect(event.rayParameter * 111.195).toBeCloseTo(6.87, 1);
  }
});

test.each([[0, 0], [600, 600], [600_000, 600]])("P is predicted for an evdp of %d", async (evdp, km) => {
  const folder = records(zne(), { a: undefined, o: 20, evdp }, {
    at: 20 + P_TIME[km],
    start: 0,
    length: 9000,
  });
  await deconvolved(folder, "--window", "-3,20");
});

test("a long record with no P is refused, and the flag settles it", async () => {
  const folder = records(zne(), { a: undefined, t0: 200 }, { at: 200, start: 0, length: 4000 });
  await expect(rf("deconvolve", folder)).rejects.toThrow("--p-at");
  for (const when of ["t0", "200"]) await deconvolved(folder, "--p-at", when);
});

// S takes 18 minutes and 22 s to reach 60 degrees.
test.each([{ ka: "S" }, { a: undefined, t2: 0, kt2: "SKS" }, { o: -1102 }, { a: undefined, o: -1102 }])(
  "records of S are refused (%o)",
  (fields) => expect(rf("deconvolve", records(zne(), fields))).rejects.toThrow("of the S wave"),
);

const crust = (sign = 1) =>
  trace((t) => sign * 2.5 / Math.sqrt(Math.PI) * (0.4 * pulse(t) + 0.15 * pulse(t, 4)));

test("FuncLab's and processRFmatlab's fit and ray parameter are read, and their S is refused", async () => {
  const funclab = { user0: 2.5, user1: 470, user9: 95, cmpaz: 0, cmpinc: 0 };
  const folder = folderOf({
    "good.eqr": file(crust(), funclab),
    "poor.eqr": file(crust(), { ...funclab, user9: 20 }),
    "s.eqr": file(crust(), { ...funclab, user1: 700, t0: -500, kt0: "P", t2: 0, kt2: "S" }),
    "own.sac": file(crust(), { user0: 470, user5: 2.5, user6: 0.3 }),
  });
  const { kept, rejected } = await rf("qc", folder);
  expect(kept).toEqual([join(folder, "good.eqr")]);
  expect(rejected.map(({ reason }) => /S wave|\d+\.0%/.exec(reason)[0])).toEqual([
    "S wave",
    "70.0%",
    "20.0%",
  ]);
  for (const { rayParameter, name } of (await rf("inspect", folder)).files.slice(0, 3)) {
    expect(rayParameter, name).toBeCloseTo(470 / 6371, 5);
  }
});

test("unset fields that are written as 0 say nothing", async () => {
  // The integers after npts are 0 too.
  const path = join(folderOf({ rf: file(crust(), {}, ZEROS).fill(0, 320, 440) }), "rf");
  expect((await rf("inspect", path)).files[0]).toMatchObject({ component: null, backAzimuth: null });
  await expect(readSacTrace(path, {}, [])).rejects.toThrow(
    "--rf-amplitude and --gaussian and --ray-parameter",
  );
  const { x, value, rayParameter } = await readSacTrace(path, {
    amplitude: "area",
    gaussian: 2.5,
    rayParameter: 0.07,
  }, []);
  expect([value[x.indexOf(0)], value[x.indexOf(4)], rayParameter]).toEqual([0.4, 0.15, 0.07]);
  await deconvolved(records(zne(), {}, { filler: ZEROS }));
});

test("a receiver function that points at the source is turned over, and written so that SAC may overwrite it", async () => {
  const folder = folderOf({
    "in/a.eqr": file(crust(-1), { user0: 2.5, baz: 60, gcarc: 60, cmpaz: 60, cmpinc: 90 }),
  });
  await rf("qc", join(folder, "in"), "--out", join(folder, "out"));
  const bytes = readFileSync(join(folder, "out/a.eqr"));
  expect(bytes.readFloatLE(632 + 4 * 100)).toBeCloseTo(crust().values[100], 5);
  // leven, lpspol, lovrok and lcalda.
  expect(range(105, 109).map((word) => bytes.readInt32LE(4 * word))).toEqual([1, 1, 1, 0]);
});
