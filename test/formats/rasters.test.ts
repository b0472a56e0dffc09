import { execSync } from "node:child_process";

import { join } from "node:path";
import { cross, range } from "d3-array";
import { expect, test } from "vitest";
import { readSource, readSourceBytes } from "../../src/formats/models/read.ts";
import { querySlice } from "../../src/query/slice.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { writeGeoTiff } from "../../tiles/geotiff.ts";
import { runAtOnce } from "../../src/pace.ts";
import { queryStack, stackTask } from "../../tiles/stack.ts";
import { openService } from "../acceptance/service.ts";
import { testWith } from "../needs.ts";
import { folderOf } from "./folder.ts";
import { plain, refusal } from "./read-text.ts";
import { joinParts } from "../../tiles/cog.ts";

const { store } = await openService();

// A synthetic Moho, with no data at its first node.
const [LON, LAT] = [range(10, 30), range(40, 58)];
const ROWS = cross(LAT, LON, (y, x) => [x, y, x === 10 && y === 40 ? -9999 : x + y / 2]);
const MOHO = ROWS.map(([, , z]) => z < 0 ? NaN : z);

/** Runs a command beside the Moho as in.xyz, and reads a file that it leaves. */
function made(command, file, options) {
  const cwd = folderOf({
    "in.xyz": ROWS.toSorted((a, b) => b[1] - a[1]).map((row) => `${row.join(" ")}\n`).join(""),
  });
  execSync(command, { cwd, stdio: "pipe" });
  return readSource([join(cwd, file)], options);
}

function expectMoho(grid, how) {
  expect(plain(grid), how).toMatchObject({
    lon: LON,
    lat: LAT,
    variables: { moho: { unit: "km", depths: null, mean: MOHO } },
  });
}

const TRANSLATE = "gdal_translate -a_srs EPSG:4326 -a_nodata -9999 in.xyz";
const XYZ2GRD = "gmt xyz2grd in.xyz -di-9999 -I1";

testWith("GDAL")("a GeoTIFF reads the same however GDAL stores it", async () => {
  for (
    const how of [
      "-co COMPRESS=LZW -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16",
      "-co COMPRESS=DEFLATE -co PREDICTOR=3 -co BIGTIFF=YES",
      "-co COMPRESS=ZSTD -ot Float64",
      "-co ENDIANNESS=BIG -co BLOCKYSIZE=1 -mo AREA_OR_POINT=Point",
      "-ot Int16 -scale 20 21 0 10 -a_scale 0.1 -a_offset 20 -co COMPRESS=LZW -co PREDICTOR=2",
      "-ot Int32 -scale 0 1 0 -1000",
    ]
  ) {
    const command = `${TRANSLATE} -ot Float32 a.tif && gdal_translate ${how} a.tif Moho_map.tif`;
    expectMoho(await made(command, "Moho_map.tif"), how);
  }
}, 30_000);

testWith("GDAL")(
  "a DEM is an elevation in km, and a projected GeoTIFF is refused with a command that cures it",
  async () => {
    const { elevation } = plain(await made(`${TRANSLATE} dem.tif`, "dem.tif")).variables;
    expect([elevation.unit, elevation.mean[1]]).toEqual(["km", 0.031]);
    const project = `${TRANSLATE} a.tif && gdalwarp -t_srs EPSG:3857 a.tif IN.tif`;
    const [cure] = /gdalwarp.*/.exec((await refusal(made(project, "IN.tif"))).reason);
    const { lon, lat, variables } = await made(`${project} && ${cure}`, "OUT.tif", { variable: "moho" });
    expect(Math.abs(variables.moho.mean[8 * lon.length + 8] - lon[8] - lat[8] / 2)).toBeLessThan(0.7);
    await refusal(made(`${TRANSLATE} -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2 a.tif`, "a.tif"));
    await refusal(made(`${TRANSLATE} a.tif && head -c 900 a.tif > cut.tif`, "cut.tif"));
  },
  30_000,
);

testWith("GMT")("GMT's old layout reads in both registrations, packed or not", async () => {
  for (
    const how of ["-R10/29/40/57 -Gmoho.grd=cf", "-R9.5/29.5/39.5/57.5 -r -Gmoho.grd=cs+s0.1+o20+n-9999"]
  ) {
    expectMoho(await made(`${XYZ2GRD} ${how}`, "moho.grd"), how);
  }
}, 30_000);

testWith("GMT", "GDAL")(
  "grid files of one depth each make a volume, with the sd from a second series",
  async () => {
    for (const [format, end] of [["=nf", "nc"], ["=cf", "grd"], ["=gd:GTiff", "tif"]]) {
      const slices = [5, 10, 40].map((z) =>
        `gmt grdmath a.nc 100 DIV ${3 + z / 100} ADD = s/vs_${z}km.${end}${format} && ` +
        `gmt grdmath a.nc 0 MUL ${z / 100} ADD = s/vs_std_${z}km.${end}${format}`
      );
      const { variables } = plain(
        await made(`mkdir s && ${XYZ2GRD} -R10/29/40/57 -fg -Ga.nc && ${slices.join(" && ")}`, "s"),
      );
      expect(variables, end).toEqual({
        vs: {
          unit: "km/s",
          depths: [5, 10, 40],
          mean: cross([5, 10, 40], MOHO, (z, moho) => +(3 + (z + moho) / 100).toFixed(3)),
          sd: cross([5, 10, 40], MOHO, (z, moho) => z / 100 + 0 * moho),
        },
      });
    }
  },
  60_000,
);

test("our own slice and stack come back with their variable, depths and sd", async () => {
  const variable = {
    unit: "km/s",
    depths: [10, 20],
    mean: Float32Array.from(range(18), (i) => i < 9 ? 3.3 : 3.6),
  };
  const variables = { vs: { ...variable, sd: new Float32Array(18).fill(0.1) } };
  await importGrid(store, "own", {
    columns: 3,
    rows: 3,
    lon: [1, 2, 3],
    lat: [1, 2, 3],
    variables,
    warnings: [],
  });
  const model = store.model("own");
  const back = async (bytes) => plain(await readSourceBytes(bytes, "slice.tif")).variables;
  const slice = await back(writeGeoTiff(querySlice(model, { depth: "20" })));
  expect(Object.keys(slice)).toEqual(["vs"]);
  expect([slice.vs.depths, slice.vs.mean[4], slice.vs.sd[4]]).toEqual([[20], 3.6, 0.1]);
  const { vs } = await back(joinParts(runAtOnce(stackTask(queryStack(model, {})))));
  expect([vs.depths, vs.mean[4], vs.mean[13]]).toEqual([[10, 20], 3.3, 3.6]);
});
