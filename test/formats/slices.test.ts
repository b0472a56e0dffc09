import { cross, range } from "d3-array";
import { expect, test } from "vitest";
import { readSource } from "../../src/formats/models/read.ts";
import { folderOf } from "./folder.ts";
import { plain, refusal } from "./read-text.ts";

// A synthetic model.
const DEPTHS = [2.5, 10, 40];
const NODES = cross([0, 1], [10, 11, 12], (lat, lon) => [lon, lat]);
const vs = (lon, lat, depth) => +(3 + 0.01 * (lon - 10) + 0.1 * lat + 0.02 * depth).toFixed(3);
const lines = (rows) => rows.map((row) => `${row.join(" ")}\n`).join("");
const map = (depth) => lines(NODES.map((node) => [...node, vs(...node, depth)]));
const read = (files, options) => readSource([folderOf(files)], options);
const series = (name, text, depths = DEPTHS) =>
  Object.fromEntries(depths.map((z, i) => [name(z, i), text(z)]));
const headed = (z) => `lon lat vs\n${map(z)}`;

test.each([
  ["km in the name", (z) => `vs_${z}km.xyz`, headed],
  ["no header", (z) => `model_v2_Vs-${z}KM.txt`, map],
  ["metres", (z) => `vs_${z * 1000}m.xyz`, (z) => `x y z\n${map(z)}`],
  ["p for the point", (z) => `vs_z${String(z).replace(".", "p")}.dat`, map],
  ["a bare number", (z) => `S1.9.vs.${z}.txt`, map],
  ["negative depths", (z) => `vs_-${z}km.xyz`, map],
  ["a folder a depth", (z) => `${z}km/vs.xyz`, map],
  ["a comment", (_, i) => `slice${i}.txt`, (z) => `# Depth = ${z} km\n# ${headed(z)}`],
  ["a depth column", (_, i) => `${i}.txt`, (z) => `lon lat vs depth\n${map(z).replaceAll("\n", ` ${z}\n`)}`],
  [
    "a spreadsheet's text",
    (z) => `depth_${z}.csv`,
    (z) =>
      `\ufeffLatitude;Longitude;Vs (m/s)\r\n${
        NODES.map(([x, y]) => `${y};${x};${Math.round(vs(x, y, z) * 1000)},0\r\n`).join("")
      }`,
  ],
])("text slices with %s are stations, or on request a grid", async (_, name, text) => {
  const { stations } = plain(await read(series(name, text)));
  expect(stations.map(({ lon, lat, profiles }) => [lon, lat, profiles.vs.depth, profiles.vs.mean]))
    .toEqual(NODES.map((node) => [...node, DEPTHS, DEPTHS.map((z) => vs(...node, z))]));
  expect(plain(await read(series(name, text), { grid: true }))).toMatchObject({
    lon: [10, 11, 12],
    lat: [0, 1],
    variables: { vs: { depths: DEPTHS, mean: cross(DEPTHS, NODES, (z, node) => vs(...node, z)) } },
  });
});

test("a second series gives the sd, and a node that a slice lacks has no data there", async () => {
  const { stations: [{ profiles }] } = plain(
    await read({
      ...series((z) => `vs_${z}km.xyz`, (z) => z === 10 ? map(z).replace(/.*\n/, "") : map(z)),
      ...series((z) => `vs_std_${z}km.xyz`, () => lines(NODES.map((node) => [...node, 0.1]))),
    }),
  );
  expect(profiles.vs).toMatchObject({ mean: [3.05, NaN, 3.8], sd: [0.1, 0.1, 0.1] });
});

test("numbers that may count draws are depths only if the user says so", async () => {
  for (
    const files of [
      series((z) => `vs_${z}.xyz`, headed, [1, 2, 3]),
      series((z) => `draw_${z}.xyz`, headed, [1, 5, 9]),
    ]
  ) {
    expect((await refusal(read(files))).reason).toMatch(/depths.*draws.*--slices km/);
    expect((await read(files, { slices: "km" })).stations[0].profiles.vs.depth[0]).toBe(1);
  }
});

test("files of nodes, draws or surfaces are not slices", async () => {
  const profile = () => "0 5.2 3\n10 6 3.5\n40 8 4.5\n";
  expect((await read(series((z) => `vs_${z}_45.5.txt`, profile))).stations.map(({ lon }) => lon)).toEqual(
    DEPTHS,
  );
  const draws = await read(series((z) => `10.5_45.5/vs_${z}.txt`, profile, [10, 20]));
  expect(draws.stations.map(({ profiles }) => profiles.vs.kind)).toEqual(["draws"]);
  const surfaces = await read(
    series((z) => `moho_${z}km.txt`, (z) => `lon lat moho\n${z} 0 30\n${z} 1 31\n`),
  );
  expect(surfaces.stations).toHaveLength(6);
  const parts = await read(series((z) => `part${z}.txt`, (z) => `lon lat vpvs\n${z} 0 1.7\n${z} 1 1.8\n`));
  expect(parts.stations.map(({ surfaces }) => surfaces.vpvs.kind)).toEqual(Array(6).fill("moments"));
});

test("a large lattice gets a hint, and --grid keeps its values, across 180 degrees", async () => {
  const rows = cross(range(100), range(101), (j, i) => [175 + i / 10, j / 10, 30 + i / 100 + j / 10]);
  const files = { "moho.txt": `lon lat moho\n${lines(rows)}` };
  expect((await read(files)).warnings[0]).toMatch(/101 by 100 .*--grid/);
  const { lon, variables } = plain(await read(files, { grid: true }));
  expect([lon[0], lon.at(-1)]).toEqual([175, 185]);
  expect(variables.moho.mean).toEqual(rows.map((row) => +row[2].toFixed(2)));
});

test("--grid keeps each node's own discontinuity, and refuses scattered stations", async () => {
  const rows = NODES.flatMap(([x, y]) =>
    [[0, 3], [20 + 10 * y, 3.6], [20 + 10 * y, 4.4], [40, 4.6]].map((row) => [x, y, ...row])
  );
  const { depths, mean } =
    plain(await read({ "a.txt": `lon lat depth vs\n${lines(rows)}` }, { grid: true })).variables.vs;
  expect(depths).toEqual([0, 20, 20, 30, 30, 40]);
  expect([0, 3].map((node) => mean.filter((_, i) => i % 6 === node)))
    .toEqual([[3, 3.6, 4.4, 4.5, 4.5, 4.6], [3, 3.4, 3.4, 3.6, 4.4, 4.6]]);
  const scattered = `lon lat moho\n${lines(range(9).map((i) => [i, i * i % 7 + i / 10, 30]))}`;
  expect((await refusal(read({ "a.txt": scattered }, { grid: true }))).reason).toMatch(/lattice/);
});

test("m before a depth is its sign", async () => {
  const files = series((z) => `vs_${z}km.xyz`.replace("-", "m"), map, [-2, 0, 10]);
  expect(plain(await read(files)).stations[0].profiles.vs.depth).toEqual([-2, 0, 10]);
});

test.each([
  [(z) => `vs_${z}_5km.xyz`, /0\.5, or .* 0 and 5.*rename/],
  [(z) => `vs_${z}-${z + 1}km.xyz`, /range; rename/],
  [(z) => `phase_${z}s.xyz`, /period/],
])("names that give no one depth are refused, whatever the flag", async (name, reason) => {
  for (const options of [{}, { slices: "km" }]) {
    expect((await refusal(read(series(name, map, [0, 1, 2]), options))).reason).toMatch(reason);
  }
});
