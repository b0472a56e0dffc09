import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { cross, range } from "d3-array";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readModel96 } from "../../src/formats/models/model96.ts";
import { readSource, readSourceBytes, readStationLists } from "../../src/formats/models/read.ts";
import { readStationList } from "../../src/formats/places/station-list.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { startInbox } from "../../src/workflows/import/inbox.ts";
import { openService } from "../acceptance/service.ts";
import { DATA, testWith } from "../needs.ts";
import { folderOf } from "./folder.ts";
import { HERE, plain, refusal } from "./read-text.ts";

const { store, client, directory } = await openService();
const EMC = `${DATA}/models/emc-files`;
const encode = (text) => typeof text === "string" ? new TextEncoder().encode(text) : text;
const read = (text, options, name = "model") => readSourceBytes(encode(text), name, options);
const withXarray = testWith("xarray");

let folder;
function written(name = "") {
  if (!folder) {
    mkdirSync(folder = join(directory, "written"));
    const published = existsSync(EMC) ? readdirSync(EMC).filter((name) => name.endsWith(".nc")) : [];
    const script = join(import.meta.dirname, "write-grids.py");
    execFileSync("/usr/bin/python3", [
      "-W",
      "ignore",
      script,
      folder,
      ...published.map((name) => join(EMC, name)),
    ]);
  }
  return join(folder, name);
}
const other = (name, options) => readSource([written(`other/${name}.NETCDF3_CLASSIC.nc`)], options);

// The synthetic model of write-grids.py. Its last node has no data.
const [LON, LAT, DEPTHS] = [[170.1, 175.1, 180.1, 185.1], [10.1, 11.1, 12.1], [0, 10, 40]];
const ROWS = cross(
  DEPTHS,
  LAT,
  LON,
  (z, y, x) => [x, y, z, 3 + 0.01 * (x - 170.1) + 0.1 * (y - 10.1) + 0.02 * z],
)
  .slice(0, -1).map(([x, y, z, vs]) => [x, y, z, +vs.toFixed(3), +(vs * 0.02).toFixed(5)]);

function expectModel(grid, name) {
  const { unit, depths, mean, sd } = grid.variables.vs ?? {};
  const close = (column) => [...ROWS.map((row) => expect.closeTo(row[column], 4)), NaN];
  expect({ lon: grid.lon, lat: grid.lat, unit, depths, mean: plain(mean), sd: plain(sd) }, name)
    .toEqual({ lon: LON, lat: LAT, unit: "km/s", depths: DEPTHS, mean: close(3), sd: close(4) });
}

withXarray("one model reads the same however its netCDF file is laid out and labelled", async () => {
  const names = readdirSync(written()).filter((name) => name.endsWith(".nc"));
  expect(names.length).toBeGreaterThan(35);
  for (const name of names) expectModel(await readSource([written(name)]), name);
  expectModel(await read(gzipSync(readFileSync(written("plain.NETCDF4.nc")))), "gzipped");
}, 60_000);

withXarray("variables keep their own depths and units, and may be chosen or named", async () => {
  const mixed = written("mixed.NETCDF4.nc");
  const { variables } = await readSource([mixed]);
  expect(
    Object.fromEntries(
      Object.entries(variables).map(([name, v]) => [name, [v.unit, v.depths, plain(v.mean)[0]]]),
    ),
  )
    .toEqual({
      vs: ["km/s", DEPTHS, 3],
      vsh: ["km/s", DEPTHS, 3.03],
      vp: ["km/s", [0, 10], 5.25],
      dvp: ["%", DEPTHS, -2],
      density: ["g/cm3", DEPTHS, 2.7],
      delay: ["s", DEPTHS, 1.5],
      moho: ["km", null, 30],
    });
  expect(Object.keys((await readSource([mixed], { variables: ["rho", "moho"] })).variables)).toEqual([
    "density",
    "moho",
  ]);
  expect((await refusal(readSource([mixed], { variables: ["qs"] }))).reason).toMatch(
    /no variable qs; it has .*vp/,
  );
  expect((await readSource([written("groups.NETCDF4.nc")])).variables.moho.mean[0]).toBe(30);
  expect((await refusal(other("odd"))).reason).toMatch(/--columns lon=/);
  expectModel(await other("odd", { columns: { lon: "q", lat: "p", depth: "k", vs: "a", vs_sd: "b" } }));
  expect((await refusal(other("unplaced"))).reason).toMatch(/no longitude/);
});

withXarray(
  "a repeated meridian, a slice, a column, a fraction and negative depths are understood",
  async () => {
    expect(plain(await other("global"))).toMatchObject({
      lon: [0, 90, 180, 270],
      variables: { moho: { mean: [30, 40, 50, 60, 30, 40, 50, 60] } },
    });
    expect((await other("slice")).variables.vs.depths).toEqual([10]);
    expect(plain((await other("column")).variables.vs.mean)).toEqual(
      [3, 3.2, 3.8].flatMap((vs) => Array(4).fill(vs)),
    );
    const { dvs } = (await other("fraction")).variables;
    expect([dvs.unit, plain(dvs.mean)[0]]).toEqual(["%", -3]);
    expect(await other("sea")).toMatchObject({
      depthDatum: "sea-level",
      synthetic: true,
      warnings: [expect.stringMatching(/sea level/)],
    });
    expect((await other("sea", { depthDatum: "surface" })).depthDatum).toBeUndefined();
  },
);

testWith("data", "xarray")("every published EMC file answers with the values that xarray reads", async () => {
  const samples = JSON.parse(readFileSync(written("other/samples.json"), "utf8"));
  const files = readdirSync(EMC).filter((name) => !name.endsWith(".md"));
  expect(files).toHaveLength(10);
  for (const [i, file] of files.entries()) {
    const grid = await readSource([join(EMC, file)]);
    expect(grid.depthDatum, file).toBe(/^casc/i.test(file) ? "sea-level" : undefined);
    expect(grid.credit ?? "", file).toMatch(file.startsWith("TX") ? /^$/ : /\w/);
    await importGrid(store, `emc-${i}`, grid);
    const own = samples[file.replace(/\.csv(\.gz)?$/, ".nc")];
    for (const [name, all] of Object.entries(own)) {
      // A depth that SAW24B16 lists twice has two values, and a water node has none.
      const rows = all.filter(([[, , depth]]) => !(file.startsWith("SAW") && [400, 600].includes(depth)));
      const isWater = (at) => own.Vs?.find(([place]) => String(place) === String(at))[1] === 0;
      const query = { Vs_perturbation: { variable: "dvs" }, Vp: { variable: "vp" } }[name];
      const answer = await client(`emc-${i}`).points(
        rows.map(([[lon, ...rest]]) => [lon > 180 ? lon - 360 : lon, ...rest]),
        query,
      );
      expect(answer.unit).toBe(
        /^TX|pert/.test(file + name) ? "%" : file.startsWith("Crustal") ? "km" : "km/s",
      );
      expect(answer[name === "error" ? "sd" : "mean"], `${file} ${name}`)
        .toEqual(rows.map(([at, value]) => value === null || isWater(at) ? null : expect.closeTo(value, 3)));
    }
  }
}, 120_000);

const geoCsv = (
  rows,
  delimiter = "|",
  header = "# depth_units: km\n# vs_units: km/s\n",
  names = "lon lat depth vs vs_sd",
) =>
  `# dataset: GeoCSV 2.0\n# delimiter: ${delimiter}\n${header}${
    [names.split(" "), ...rows].map((row) => row.join(delimiter)).join("\n")
  }\n`;

test("GeoCSV reads the same with any delimiter, either header, and its rows in any order", async () => {
  for (const delimiter of ["|", ",", ";", "\t", " "]) {
    expectModel(await read(geoCsv(ROWS, delimiter)), delimiter);
  }
  const metres = ROWS.map((
    [x, y, z, vs, sd],
  ) => [x > 180 ? (x - 360).toFixed(1) : x, y, z * 1000, vs * 1000, sd * 1000]);
  expectModel(
    await read(geoCsv(metres.toReversed(), "|", "# field_unit: degrees_east|degrees_north|m|m/s|m/s\n")),
  );
  const header = "# Vs_variable: col4\n# Vs_units: m.s-1\n# depth_column: Z\n# depth_units: m\n";
  expectModel(
    await read(geoCsv(metres.toSorted((a, b) => a[3] % 7 - b[3] % 7), ",", header, "lon lat Z col4 error")),
  );
  expectModel(
    await read(
      geoCsv([...ROWS, [185.1, 12.1, 40, -5, -5]], "|", "# vs__FillValue: -5\n# vs_sd_missing_value: -5\n"),
    ),
  );
});

test("in GeoCSV a depth listed twice is a jump, a Moho is a surface, and a line of omitted nodes stays a gap", async () => {
  const lons = [0, 1, 2, 3, 5, 6];
  const rows = cross(lons, [0, 1], [[0, 3], [30, 3.5], [30, 4.4]], (x, y, [z, vs]) => [x, y, z, vs, 30]);
  for (const ordered of [rows, rows.toReversed()]) {
    const grid = plain(
      await read(geoCsv(ordered, "|", "# global_geospatial_lon_resolution: 1\n", "lon lat depth vs moho")),
    );
    expect(grid).toMatchObject({
      lon: range(7),
      variables: { vs: { depths: [0, 30, 30] }, moho: { depths: null } },
    });
    expect([14, 18, 28].map((at) => grid.variables.vs.mean[at])).toEqual([3.5, NaN, 4.4]);
  }
});

test("a projected GeoCSV is found from its x and y, or from the order of its rows", async () => {
  const rows = cross(
    range(6),
    range(7),
    (j, i) => [20 + i * 0.1 + j * 0.013, 50 + j * 0.1 - i * 0.017, 30 + i + j / 10, i * 5e3, j * 5e3],
  );
  const gapped = await read(geoCsv(rows.slice(1).toReversed(), "|", "", "lon lat moho easting northing"));
  const bare = await read(geoCsv(rows.map((row) => row.slice(0, 3)), "|", "", "lon lat moho"));
  for (const grid of [gapped, bare]) {
    expect(grid).toMatchObject({
      projected: true,
      columns: 7,
      rows: 6,
      lon: rows.map(([lon]) => expect.closeTo(lon, 8)),
    });
    expect(plain(grid.variables.moho.mean).slice(1)).toEqual(rows.slice(1).map((row) => row[2]));
  }
  expect(gapped.variables.moho.mean[0]).toBeNaN();
});

test("quantiles, periods and the marks of our own exports are read", async () => {
  const knots = [1, 5, 25, 50, 100, 160, 250, 375, 500, 625, 750, 840, 900, 950, 975, 995, 999];
  const names = `lon lat period c c_sd ${knots.map((k) => `c_q${String(k).padStart(4, "0")}`).join(" ")}`;
  const header =
    "# global_depth_datum: sea-level\n# c_lithoscope_uncertainty: interpolation\n# c_lithoscope_resampled: 1\n# c_units: km/s\n";
  const rows = cross(
    [0, 1],
    [0, 1],
    [8, 20],
    (...at) => [...at, 3.5, 0.3, ...knots.map((k) => 3 + k / 1000)],
  );
  const { variables, axis, depthDatum } = plain(await read(geoCsv(rows, ",", header, names)));
  expect([Object.keys(variables), axis, depthDatum]).toEqual([
    ["c"],
    { name: "period", unit: "s" },
    "sea-level",
  ]);
  expect(variables.c).toMatchObject({ depths: [8, 20], uncertainty: "interpolation", resampled: true });
  expect(variables.c.quantiles.map(([first]) => first)).toEqual(
    knots.map((k) => expect.closeTo(3 + k / 1000, 5)),
  );
});

test("a GeoCSV with a bad row, or cut short, is refused with the line", async () => {
  const text = geoCsv(ROWS);
  expect(await refusal(read(text.replace("|3.05|", "|3.o5|")))).toMatchObject({
    line: 7,
    reason: expect.stringMatching(/not a number/),
  });
  expect((await refusal(read(geoCsv([...ROWS, ...ROWS])))).reason).toMatch(/listed twice/);
  expect((await refusal(read(text.slice(0, -12)))).line).toBe(40);
  expect((await refusal(read(geoCsv(ROWS.slice(0, 30)).trim()))).reason).toMatch(/cut short/);
});

testWith("data")("CRUST1.0 has its check values, below sea level", async () => {
  const { variables: { moho, elevation, vs }, depthDatum, lon, lat } = await readSource([
    `${DATA}/models/crust1/crust1.vs.gz`,
  ]);
  const node = lat.indexOf(39.5) * 360 + lon.indexOf(-105.5);
  const column = (values) => plain(values.filter((_, i) => i % 64800 === node));
  expect([depthDatum, column(moho.mean), column(elevation.mean)]).toEqual(["sea-level", [48.3], [2.71]]);
  const depths = column(vs.nodeDepths);
  expect([depths[0], ...depths.slice(-3)]).toEqual([-2.71, 48.3, 48.3, 100]);
  // Colorado has no ice, although the file gives its speed.
  expect(column(vs.mean)).not.toContain(1.94);
  expect((await refusal(read("0 0 0 0 0 0 -1 -2 -3\n", {}, "crust1.bnds"))).reason).toMatch(/cut short/);
});

const ND = "0 5.8 3.2 2.6\n24 6.8 3.9 2.9\nmantle\n24 8.1 4.5 3.4\n80 8.0 4.4 3.4\n";
const MODEL96 =
  `MODEL.01\nSynthetic\nISOTROPIC\nKGS\nFLAT EARTH\n1-D\nCONSTANT VELOCITY\nLINE08\nLINE09\nLINE10\nLINE11
H(KM) VP(KM/S) VS(KM/S) RHO(GM/CC) QP QS ETAP ETAS FREFP FREFS
40 6 3.5 2.8 0.005 100 0 0 1 1
0 8 4.7 3.3 0 0 0 0 1 1
`;

test("a 1-D model is the same everywhere, or one station where it is placed", async () => {
  await importGrid(store, "reference", await read(ND, {}, "simple.nd"));
  expect((await client("reference").points([[100, -80, 12], [-3, 45, 24]])).mean).toEqual([
    expect.closeTo(3.55, 4),
    4.5,
  ]);
  expect((await client("reference").point(0, 0, undefined, { variable: "moho" })).mean).toBe(24);
  expect(
    (await read(`title 1\ntitle 2\n${ND.replace("mantle\n", "")}`, {}, "simple.tvel")).variables.vp.depths,
  ).toEqual([0, 24, 24, 80]);
  expect(readModel96(encode(MODEL96), "m")).toMatchObject([
    { thickness: 40, vp: 6, vs: 3.5, density: 2.8, qp: 200, qs: 100 },
    { thickness: 0, vp: 8, vs: 4.7, density: 3.3, qp: Infinity, qs: Infinity },
  ]);
  expect((await read(MODEL96, { maxDepthKm: 200 })).variables.vs.depths).toEqual([0, 40, 40, 200]);
  expect(plain((await read(MODEL96, HERE)).stations[0].profiles.vs)).toMatchObject({
    depth: [0, 40, 40, 80],
    mean: [3.5, 3.5, 4.7, 4.7],
  });
  expect((await refusal(read(MODEL96.slice(0, -12)))).line).toBe(14);
});

const LIST = `#Network | Station | Latitude | Longitude | Elevation | SiteName | StartTime | EndTime
XX|AAA|40|-110|1500|Synthetic, moved|2012-01-01T00:00:00|
XX|AAA|41|-110|1400|Synthetic|2010-01-01T00:00:00|2011-01-01T00:00:00
XX|BBB|42|-111|10|Synthetic|2010-01-01T00:00:00|
YY|BBB|43|-112|20|Synthetic|2010-01-01T00:00:00|
XX|DATA|44|-113|30|Synthetic|2010-01-01T00:00:00|
XX|007|45|-114|40|Synthetic|2010-01-01T00:00:00|
`;
const XML =
  `<?xml version="1.0"?>\n<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1"><Network code="XX">
<Station code="007"><Latitude unit="DEGREES">45</Latitude><Longitude>-114</Longitude><Elevation>40</Elevation>
<Channel code="BHZ"><Latitude>1</Latitude></Channel></Station></Network></FDSNStationXML>\n`;
const PROFILE = "depth,vs\n0,3\n40,4\n";

test("results are placed by the station in their file's name, their folder's name or their rows", async () => {
  const stations = await readStationList(encode(LIST), "list");
  const places = ({ stations }) => stations.map(({ id, lon, lat, elevationM }) => [id, lon, lat, elevationM]);
  const results = { "AAA/data/final.csv": PROFILE, "vs_YY.BBB.csv": PROFILE, "007.mod": MODEL96 };
  const set = await readSource([folderOf(results)], { stations });
  expect(places(set)).toEqual([["007", -114, 45, 40], ["AAA", -110, 40, 1500], ["YY.BBB", -112, 43, 20]]);
  expect(set.warnings.join()).toMatch(/AAA has epochs at several positions/);
  expect(places(await read("station,moho\nXX.BBB,30\nAAA,40\n", { stations }))).toEqual([[
    "XX.BBB",
    -111,
    42,
    10,
  ], ["AAA", -110, 40, 1500]]);
  expect(places(await readSource([folderOf({ "007.csv": PROFILE, "list.xml": XML })]))).toEqual([[
    "007",
    -114,
    45,
    40,
  ]]);
  for (
    const [name, cause] of [["BBB.csv", /XX.BBB, YY.BBB/], ["ZZ.AAA.csv", /matches ZZ.AAA/], [
      "CCC/data/x.csv",
      /matches CCC/,
    ]]
  ) {
    expect((await refusal(read(PROFILE, { stations }, name))).reason).toMatch(cause);
  }
  expect((await refusal(readStationList(encode(XML.slice(0, -30)), "list"))).reason).toMatch(/cut short/);
});

testWith("data")("published station lists read at station and channel level", async () => {
  const list = (name) => readStationLists([`${DATA}/models/usarray-stations/${name}`]);
  expect(await list("TA_station_locations.txt")).toHaveLength(1897);
  expect((await list("channel_level_fdsn.txt"))[0]).toMatchObject({
    code: "BAGL",
    lon: -142.0915,
    elevationM: 1470,
  });
  expect(await list("only_soh.xml")).toMatchObject([{ network: "TA", code: "034A", lat: 27.0647 }]);
});

withXarray("a grid dropped in the inbox is imported", async () => {
  const folder = folderOf({ "dropped/.keep": "" });
  copyFileSync(written("plain.NETCDF4.nc"), join(folder, "dropped/model.nc"));
  const request = vi.fn();
  const inbox = startInbox(store, { request }, folder, { pollMs: 5, settleMs: 5 });
  onTestFinished(() => inbox.stop());
  await vi.waitFor(() => expect(request).toHaveBeenCalledWith("build", "dropped"), 5000);
  expect(store.models.find("dropped").facts).toMatchObject({ isGrid: true, title: "Synthetic" });
});

/** Any edit of a good file gives a usable result or an InputError. */
async function survivesEdits(good, reader, insertion, numRuns) {
  const edit = fc.tuple(fc.nat(good.length), fc.nat(8), insertion);
  await fc.assert(
    fc.asyncProperty(
      fc.array(edit, { maxLength: 3 }),
      fc.option(fc.nat(good.length), { freq: 2 }),
      async (edits, cut) => {
        const bytes = [...good];
        for (const [at, length, put] of edits) {
          bytes.splice(
            at,
            typeof put === "string" ? length : put.length,
            ...encode(put),
          );
        }
        const result = await reader(Uint8Array.from(bytes.slice(0, cut ?? undefined))).catch((error) => {
          if (!(error instanceof InputError)) throw error;
        });
        for (const { mean, depths } of Object.values(result?.variables ?? {})) {
          expect(mean.length).toBe(result.columns * result.rows * (depths?.length ?? 1));
          expect([...result.lon, ...result.lat, ...depths ?? []].every(Number.isFinite)).toBe(true);
          expect(depths).toEqual(depths && depths.toSorted((a, b) => a - b));
        }
      },
    ),
    { seed: 5, numRuns },
  );
}

test("damaged text gives a result or a clear error", async () => {
  const insertion = fc.oneof(
    fc.string({ maxLength: 4 }),
    fc.constantFrom("\n", "|", '"', "#", "1e308", "nan", "-", "<", "__proto__", "lon"),
  );
  const readers = [
    [geoCsv(ROWS), (bytes) => read(bytes)],
    [ND, (bytes) => read(bytes, {}, "a.nd")],
    [MODEL96, (bytes) => read(bytes)],
    ["0 0 0 0 0 0 -1 -2 -3\n".repeat(3), (bytes) => read(bytes, {}, "crust1.bnds")],
    [LIST, (bytes) => readStationList(bytes, "list")],
    [XML, (bytes) => readStationList(bytes, "list")],
  ];
  for (const [text, reader] of readers) await survivesEdits(encode(text), reader, insertion, 120);
}, 60_000);

withXarray("damaged netCDF gives a result or a clear error, and cut netCDF is always refused", async () => {
  for (const [name, runs] of [["packed.NETCDF3_64BIT.nc", 400], ["deflated.NETCDF4.nc", 40]]) {
    const good = readFileSync(written(name));
    await survivesEdits(good, (bytes) => read(bytes), fc.uint8Array({ minLength: 1, maxLength: 4 }), runs);
    for (const share of [0.02, 0.5, 0.99]) {
      expect((await refusal(read(good.subarray(0, good.length * share)))).reason).toMatch(/cut short/);
    }
  }
}, 60_000);

/** A synthetic GeoCSV of 2 by 2 by 2 nodes, from `name: [unit, value]`. */
function evenGrid(columns, { notes = "", title = "", unitsRow = false } = {}) {
  const [names, given] = [Object.keys(columns), Object.values(columns)];
  const units = ["degrees_east", "degrees_north", "km", ...given.map(([unit]) => unit)].join("|");
  const rows = cross(
    [0, 1],
    [0, 1],
    [0, 10],
    (...node) => [...node, ...given.map(([, value]) => value)].join("|"),
  );
  return `# dataset: GeoCSV 2.0\n${notes}${unitsRow ? "" : `# field_unit: ${units}\n`}${title}` +
    `lon|lat|depth|${names.join("|")}\n${unitsRow ? `${units}\n` : ""}${rows.join("\n")}\n`;
}
const VS = { vs: ["km/s", 3.5] };

test.each([
  ["rho", "ohm.m", "resistivity"],
  ["rho", "log10(ohm.m)", "log_resistivity"],
  ["beta", "degrees", "beta_value"],
  ["rho", "g/cm^3", "density"],
])("%s in %s is %s", async (name, unit, served) => {
  const { variables } = await read(evenGrid({ [name]: [unit, 2.5] }));
  expect(Object.entries(variables).map(([name, { mean }]) => [name, mean[0]])).toEqual([[served, 2.5]]);
});

test.each([
  [{ vs_std: ["", 50] }, {}, 0.05],
  [{ vs_std: ["", 5] }, { vs_std: "percent" }, 0.175],
  [{ vs_var: ["km2/s2", 0.01] }, {}, 0.1],
  [{ vs_var: ["", 0.04] }, { vs_sd: "vs_var" }, 0.2],
  [{ e: ["(m/s)^2", 2500] }, { vs_sd: "e" }, 0.05],
  [{ vs_var: ["km2/s2", 0.01], vs_sd: ["km/s", 0.3] }, {}, 0.3],
])("the spread %j with %j is an sd of %f km/s", async (spread, columns, sd) => {
  expect((await read(evenGrid({ ...VS, ...spread }), { columns })).variables.vs.sd[0]).toBeCloseTo(sd, 6);
});

test("an sd whose unit is in doubt is refused", async () => {
  for (const columns of [{ ...VS, vs_std: ["", 5] }, { vs: ["m/s", 3500], vs_std: ["", 0.05] }]) {
    expect((await refusal(read(evenGrid(columns)))).reason).toContain("--columns vs_std=UNIT");
  }
});

test("a direction is left out, and 999 can be kept", async () => {
  const text = evenGrid({ ...VS, azimuth: ["degrees", 175], qs: ["", 999] });
  const { variables, warnings } = await read(text, { columns: { keep: "qs" } });
  expect([Object.keys(variables), variables.qs.mean[0]]).toEqual([["vs", "qs"], 999]);
  expect(warnings.join()).toContain("azimuth is a direction");
});

test("a GeoCSV may have a title and a row of units, and count from the mean radius", async () => {
  const notes = "# depth_long_name: depth relative to a mean Earth radius of 6371 km\n";
  const grid = await read(
    evenGrid({ vs: ["ft/s", 10000] }, { notes, title: "Synthetic, by depth\n", unitsRow: true }),
  );
  expect([grid.variables.vs.mean[0], grid.depthDatum]).toEqual([expect.closeTo(3.048, 5), "sea-level"]);
});
