import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { area, booleanClockwise, booleanPointInPolygon } from "@turf/turf";
import { Command } from "commander";
import { cross, cumsum, range, sum } from "d3-array";
import { csvParse } from "d3-dsv";
import { describe, expect, test } from "vitest";
import * as zarr from "zarrita";
import { addExportCommand } from "../../../src/cli/export.ts";
import { addStaticTilesCommand } from "../../../src/cli/static-tiles.ts";
import { saveFile, saveFolder } from "../../../src/formats/export/save.ts";
import { readSource } from "../../../src/formats/models/read.ts";
import { emptyLayers } from "../../../src/forward/layers.ts";
import { predict } from "../../../src/forward/prediction.ts";
import { importGrid } from "../../../src/workflows/import/grid.ts";
import { testWith } from "../../needs.ts";
import { scratchFolder } from "../../store/scratch-store.ts";
import { addGrid, addRamp, app, directory, get, ramp, service, store, TITLE, variable } from "./models.ts";

const id = await addRamp();
const run = async (program, ...args) =>
  (await promisify(execFile)(program, args.map(String), { cwd: directory })).stdout;

function cli(...args) {
  const program = new Command().option("--data <dir>").exitOverride();
  addExportCommand(program);
  addStaticTilesCommand(program);
  return program.parseAsync(["--data", directory, ...args], { from: "user" });
}

async function download(model, route, name) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, await (await get(model, route)).bytes());
  return file;
}

async function table(model, query) {
  return csvParse((await (await get(model, `/export.csv?${query}`)).text()).replace(/^#.*\n/gm, ""));
}

describe("volumes", () => {
  testWith("xarray")("xarray reads the netCDF and the zipped Zarr 2", async () => {
    const script = `
import json, sys, xarray, zarr
for data in xarray.open_dataset(sys.argv[1]), xarray.open_zarr(zarr.ZipStore(sys.argv[2], mode="r")):
    node = data.sel(longitude=188.25, latitude=14.5, depth=10)
    print(json.dumps([float(node.vs), float(node.vs_sd), float(node.moho), int(data.vs.isnull().sum()), data.title]))`;
    const files = [
      await download(id, "/export.nc", "a.nc"),
      await download(id, "/export.zarr.zip?zarr_format=2", "a.zip"),
    ];
    const lines = (await run("/usr/bin/python3", "-c", script, ...files)).trim().split("\n");
    const expected = [Math.fround(ramp(188.25, 14.5, 10)), Math.fround(0.1), 34.5, 4 * 4 * 3, TITLE];
    expect(lines.map((line) => JSON.parse(line))).toEqual([expected, expected]);
  }, 30_000);

  testWith("GDAL", "GMT")("GDAL and GMT place the netCDF's values", async () => {
    const file = await download(id, "/export.nc?bbox=172,11,178,13&depths=5,20", "a.nc");
    const values = await run("gdallocationinfo", "-valonly", "-wgs84", `NETCDF:${file}:vs`, 173, 12.5);
    expect(values.trim().split("\n").map(Number)).toEqual(
      [5, 20].map((z) => expect.closeTo(ramp(173, 12.5, z), 5)),
    );
    const info = (await run("gmt", "grdinfo", "-C", "-L0", `${file}?vs(20)`)).split("\t").slice(1, 7);
    expect(info.map(Number)).toEqual(
      [172, 178, 11, 13, ramp(172, 11, 20), ramp(178, 13, 20)].map((value) => expect.closeTo(value, 5)),
    );
  }, 30_000);

  test("zarrita reads Zarr 3 across its chunks", async () => {
    const folder = join(scratchFolder(), "a.zarr");
    await cli("export", id, folder);
    const root = zarr.root({ get: (key) => Deno.readFile(folder + key).catch(() => undefined) });
    const { data } = await zarr.get(await zarr.open.v3(root.resolve("vs"), { kind: "array" }), [2, 4, null]);
    expect(data).toEqual(Float32Array.from(range(170, 190.1, 0.25), (lon) => ramp(lon, 11, 40)));
  });

  test("a box of a global model runs across its seam", async () => {
    const [lon, lat] = [range(0, 360, 10), [-10, 0, 10]];
    const model = await addGrid(lon, lat, { moho: variable(lon, lat, null, (x) => 1 + x, { unit: "km" }) });
    expect((await table(model, "bbox=-25,-1,10,1")).map((row) => Object.values(row).map(Number)))
      .toEqual([[-20, 0, 341], [-10, 0, 351], [0, 0, 1], [10, 0, 11]]);
  });

  test("GeoCSV claims each column under one tag with no underscore, and states its extent", async () => {
    const text = await (await get(id, "/export.csv?bbox=172,11,178,13&depths=5,20")).text();
    const notes = Array.from(text.matchAll(/^# ([^_:]+)_(\w+): (.*)$/gm), (match) => match.slice(1));
    const tags = notes.filter(([, key]) => key === "column");
    expect(tags.map(([, , column]) => column).join()).toBe(/^[^#].*/m.exec(text)[0]);
    expect(tags.map(([tag]) => tag)).toEqual(["x", "y", "z", "vs", "vssd", "moho"]);
    const extent = notes.filter(([, key]) => /^geospatial.*(min|max|resolution)$/.test(key));
    expect(extent.map(([, , value]) => Number(value))).toEqual([11, 13, 0.25, 172, 178, 0.25, 5, 20]);
  });

  test("a title adds no line and no formula to GeoCSV", async () => {
    const file = join(scratchFolder(), "a.csv.gz");
    await cli("export", id, file, "--depths", "10");
    expect(String(gunzipSync(readFileSync(file)))).toContain("title: Synthetic é <b> # delimiter: x,'=1+1\n");
  });

  test.each([["bbox", "0,0,1,1"], ["depths", "500"], ["variable", "xi"]])(
    "a bad %s is refused before the stream starts",
    async (name, value) => {
      const response = await get(id, `/export.nc?${name}=${value}`);
      expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(name)]);
    },
  );

  test("an export past the limit is refused with the limit", async () => {
    const [lon, lat] = [range(0, 40, 0.1), range(0, 7, 0.1)];
    const model = await addGrid(lon, lat, { vs: variable(lon, lat, [0, 50], () => 4, { sd: 1 }) });
    expect(await (await get(model, "/export.nc?depths=0:49:0.01")).text()).toContain("limit is 250000000");
  });
});

describe("importing an export again", () => {
  const [lon, lat] = [[10, 10.5, 11.75], [40, 41, 41.5]];
  const plain = (depths) =>
    variable(lon, lat, depths, (x, y, _, k) => 2 + x / 10 + y / 100 + k / 3, { sd: 0.1 });
  const SOURCES = {
    "skewed stations with a Moho": async () => {
      const rows = cross(lon, lat, range(8)).flatMap(([lon, lat, draw]) => {
        const [moho, vs] = [lon + lat - 21 + draw / 4, 3.3 + draw ** 2 / 200];
        return [[0, vs], [moho, vs + 0.2], [moho, 4.4], [45, 4.5]]
          .map(([depth, vs]) => ({ lon, lat, draw, depth, vs, moho }));
      });
      return (await service.add(rows, { settings: { step: 0.75 } })).id;
    },
    "an uneven grid with a jump": () =>
      addGrid(lon, lat, { vs: plain([0, 30, 30, 45]) }, { depthDatum: "sea-level", credit: "A & B" }),
    "periods": () =>
      addGrid(lon, lat, { phase: plain([9, 11, 28, 33, 42, 45]) }, { axis: { name: "period", unit: "s" } }),
    "a projected grid": () =>
      addGrid(lon, lat, { vs: plain([0, 45]) }, {
        projected: true,
        lon: cross(range(3), range(3), (j, i) => 9.9 + i + j / 20),
        lat: cross(range(3), range(3), (j, i) => 39.9 + j - i / 20),
      }),
  };
  const points = cross([10.5, 10.8], [40.3, 41], [10, 29.9, 30, 31.4, 44]);

  test.each(Object.keys(SOURCES))("gives the same answers for %s", async (name) => {
    const source = await SOURCES[name]();
    const answers = async (model) => {
      const { model: _, version: __, onLattice: _lattice, nearestStationKm: ___, ...rest } = await service
        .client(model)
        .points(points, { level: 0.85 });
      return rest;
    };
    const before = await answers(source);
    expect(before.lower).not.toContain(null);
    for (const extension of ["nc", "csv"]) {
      const file = await download(source, `/export.${extension}`, `a.${extension}`);
      await importGrid(store, `${source}-${extension}`, await readSource([file]));
      expect(await answers(`${source}-${extension}`), extension).toEqual(before);
    }
  }, 30_000);
});

describe("saving", () => {
  test("a failure leaves the earlier file, and nothing else", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "a.nc"), "earlier");
    function* failing() {
      yield Uint8Array.of(1);
      throw new Error("broken");
    }
    await expect(saveFile(join(folder, "a.nc"), failing())).rejects.toThrow("broken");
    await expect(saveFolder(join(folder, "b"), [["x", "1"]], AbortSignal.abort())).rejects.toThrow();
    expect([readdirSync(folder), readFileSync(join(folder, "a.nc"), "utf8")]).toEqual([["a.nc"], "earlier"]);
  });

  test("a folder is replaced only if all of it is an earlier export", async () => {
    const folder = join(scratchFolder(), "out");
    mkdirSync(folder);
    await saveFolder(folder, [["old/a", "1"]]);
    await saveFolder(folder, [["new/a", "2"]]);
    writeFileSync(join(folder, "new/notes.txt"), "mine");
    await expect(saveFolder(folder, [["a", "3"]])).rejects.toThrow("new/notes.txt");
    expect(readdirSync(folder).sort()).toEqual([".lithoscope-files", "new"]);
  });
});

describe("model96", () => {
  const [lon, lat] = [[0, 1], [0, 1]];
  async function profile(variables, query = "") {
    const text = await (await get(await addGrid(lon, lat, variables), `/profile.mod?lon=0&lat=0${query}`))
      .text();
    return {
      text,
      rows: text.trim().split("\n").slice(12).map((row) => row.trim().split(/ +/, 4).map(Number)),
    };
  }
  const listed = (depths, values, unit) => variable(lon, lat, depths, (_x, _y, _z, k) => values[k], { unit });

  test("keeps a discontinuity among coarser layers, and cites its scaling", async () => {
    const { text, rows } = await profile(
      { vs: listed([0, 33, 33, 60], [3.5, 3.5, 4.4, 4.4]) },
      "&depths=0:60:20",
    );
    expect(rows.map(([thickness, , vs]) => [thickness, vs]))
      .toEqual([[20, 3.5], [13, 3.5], [7, 4.4], [20, 4.4], [0, 4.4]]);
    // Brocher's equations 9 and 1, by hand.
    expect(rows[0]).toEqual([20, expect.closeTo(5.957, 3), 3.5, expect.closeTo(2.7075, 3)]);
    expect(text).toMatch(/^Vp scaled from Vs by Brocher \(2005\)/m);
  });

  test("merges to 200 layers with the water, and keeps the steps and the dispersion", async () => {
    const depths = [0, 2, ...range(2, 401)];
    const speed = (z) => 3.2 + z / 400 + (z > 35 ? 0.6 : 0) + (z > 350 ? 0.1 : 0);
    const { text, rows } = await profile({
      vs: listed(depths, depths.map((z, k) => k < 2 ? 0 : speed(z))),
      water_depth: listed(null, [2], "km"),
    });
    expect([rows.length, text]).toEqual([200, expect.stringContaining("400 layers are merged into 200")]);
    expect([...cumsum(rows, ([thickness]) => thickness)]).toEqual(
      expect.arrayContaining([2, 35, 36, 350, 351, 400]),
    );
    const love = (stack) => {
      const layers = { ...emptyLayers(), count: stack.length };
      stack.forEach(([thickness, vs], i) => {
        [layers.thickness[i], layers.vp[i], layers.vs[i], layers.density[i]] = [thickness, 1.8 * vs, vs, 3];
      });
      return predict(layers, { periods: [3, 20, 100] }).lovePhase;
    };
    const fine = [...range(2, 400).map((z) => [1, (speed(z) + speed(z + 1)) / 2]), [0, speed(400)]];
    expect(love(rows.slice(1).map(([thickness, , vs]) => [thickness, vs])))
      .toEqual(love(fine).map((value) => expect.closeTo(value, 3.5)));
  });

  test("uses the model's Vp, and has water only where the model gives its depth", async () => {
    const sea = { vs: listed([0, 2, 2, 10], [0, 0, 3, 3]), vp: listed([0, 2, 2, 10], [1.5, 1.5, 5, 5]) };
    const unknown = await profile(sea);
    expect(unknown.rows[0].slice(0, 3)).toEqual([8, 5, 3]);
    expect(unknown.text).toContain("Top is 2 km below the surface; above it is water or no data");
    const known = await profile({ ...sea, water_depth: listed(null, [2], "km") });
    expect(known.rows.map((row) => row.slice(0, 3))).toEqual([[2, 1.5, 0], [8, 5, 3], [0, 5, 3]]);
  });

  test("follows the boundaries of a layered model", async () => {
    const nodeDepths = listed([0, 1, 2, 3], [0, 12.34, 12.34, 50]).mean;
    const { rows } = await profile({
      vs: { ...listed([0, 1, 2, 3], [3, 3, 4, 4]), depths: null, nodeDepths },
    });
    expect(rows.map(([thickness, , vs]) => [thickness, vs])).toEqual([[12.34, 3], [37.66, 4], [0, 4]]);
  });

  test("refuses to bridge a gap", async () => {
    expect((await profile({ vs: listed([0, 5, 10, 15, 20], [3, 3, NaN, 4, 4]) })).text).toContain(
      "hold a gap",
    );
  });
});

describe("contours", () => {
  const features = async (model, query) =>
    (await (await get(model, `/contours.geojson?${query}`)).json()).features;

  test("lines lie on their value, and are cut at the antimeridian", async () => {
    const found = await features(id, "depth=10&values=3.55&band=20,80");
    // The 20th and 80th percentiles of a Gaussian are 0.8416 sd from its mean.
    [0, 0.08416, -0.08416].forEach((offset, i) => {
      const lines = found[i].geometry.coordinates;
      expect(lines.map((line) => line.some(([lon]) => Math.abs(lon) === 180))).toEqual([true, true]);
      for (const [lon, lat] of lines.flat()) {
        expect(Math.abs(lon)).toBeLessThanOrEqual(180);
        expect(ramp((lon + 360) % 360, lat, 10)).toBeCloseTo(3.55 + offset, 4);
      }
    });
    expect(found[3].geometry.coordinates).toHaveLength(2);
  });

  test("the band round a cone is a ring of the right area, which leaves out a gap", async () => {
    const axis = range(-40, 41).map((i) => i / 20);
    const cone = (x, y) => x === 1 && y === 0 ? NaN : 3 + Math.hypot(x, y);
    const model = await addGrid(axis, axis, { vs: variable(axis, axis, [0], cone, { sd: 0.25 }) });
    const band = (await features(model, "depth=0&values=4&band=20,80")).at(-1);
    expect(band.geometry.coordinates.map((rings) => rings.map(booleanClockwise))).toEqual([[
      false,
      true,
      true,
    ]]);
    expect(area(band) / 111_195 ** 2).toBeCloseTo(4 * Math.PI * 0.25 * 0.8416 - 2 * 0.05 ** 2, 2);
    expect([[0, 1], [1, 0], [0, 0]].map((point) => booleanPointInPolygon(point, band))).toEqual([
      true,
      false,
      false,
    ]);
  });

  testWith("GDAL")("bands of a ragged field with ties are valid polygons", async () => {
    const axis = range(30);
    const ragged = (x, y) =>
      [NaN, 3, 4, 4, 5, 4.5, 3.5][Math.floor(1e4 * Math.abs(Math.sin(x * 31 + y * y))) % 7];
    for (const sd of [0, 0.7]) {
      const model = await addGrid(axis, axis, { vs: variable(axis, axis, [0], ragged, { sd }) });
      const file = await download(model, "/contours.geojson?depth=0&values=3.7,4&band=20,50", "c.geojson");
      const sql = "select sum(ST_IsValid(geometry)) as valid from c where kind = 'band'";
      expect(await run("ogrinfo", "-q", "-dialect", "sqlite", "-sql", sql, file)).toContain(
        "valid (Integer) = 2",
      );
    }
  }, 30_000);

  test("a model with no uncertainty has no band", async () => {
    expect((await get(id, "/contours.geojson?variable=moho&band=20,80")).status).toBe(400);
  });
});

testWith("GDAL")("a stack is cloud-optimised, and GDAL reads it in ranges", async () => {
  const sent = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const response = await app.fetch(request);
    if (request.method === "GET" && response.ok) {
      sent.push([response.status, +response.headers.get("content-length")]);
    }
    return response;
  });
  try {
    const route = "/slice.tif?depths=0,25&stat=mean,sd&resolution=0.0125";
    const url = `/vsicurl/http://127.0.0.1:${server.addr.port}/v1/models/${id}${route}`;
    const values = await run("gdallocationinfo", "-valonly", "-geoloc", url, 181, 12);
    expect(values.trim().split("\n").map(Number))
      .toEqual([ramp(181, 12, 0), 0.1, ramp(181, 12, 25), 0.1].map((value) => expect.closeTo(value, 5)));
    expect(new Set(sent.map(([status]) => status))).toEqual(new Set([206]));
    expect(sum(sent, ([, bytes]) => bytes)).toBeLessThan((await (await get(id, route)).bytes()).length);
    const { bands } = JSON.parse(await run("gdalinfo", "-json", url));
    expect(bands[2]).toMatchObject({ description: "mean at 25 km", unit: "km/s", noDataValue: "NaN" });
    expect(bands[2].overviews).toHaveLength(3);
    const validator = "osgeo_utils.samples.validate_cloud_optimized_geotiff";
    const report = await run("/usr/bin/python3", "-m", validator, "--full-check=yes", url);
    expect(report).toContain("is a valid cloud optimized GeoTIFF");
    expect(report).not.toMatch(/warning/i);
  } finally {
    await server.shutdown();
  }
}, 30_000);

test("a tile folder holds the served tiles on both sides of the antimeridian", async () => {
  const folder = join(scratchFolder(), "tiles");
  await cli("tiles", id, folder, "--depths", "10,40", "--zoom", "2:3", "--url", "https://example.org/t/");
  expect(readdirSync(join(folder, "40/3")).sort()).toEqual(["0", "7"]);
  expect(new Uint8Array(readFileSync(join(folder, "40/3/7/3.png"))))
    .toEqual(await service.client(id).bytes("/tiles/3/7/3.png", { depth: 40 }));
  expect(JSON.parse(readFileSync(join(folder, "40/tilejson.json"), "utf8"))).toMatchObject({
    tiles: ["https://example.org/t/40/{z}/{x}/{y}.png"],
    attribution: "A &amp; B",
    maxzoom: 3,
  });
  await expect(cli("tiles", id, folder, "--depth", "10", "--zoom", "0:20")).rejects.toThrow(
    "limit is 200000",
  );
}, 30_000);

test("a tile folder's anomaly is from the model and in the colours that the flags name", async () => {
  const axis = [0, 1], folder = join(scratchFolder(), "tiles");
  const uniform = (vs) =>
    addGrid(axis, axis, { vs: variable(axis, axis, [0, 10], () => vs, { unit: "km/s" }) });
  const [model, reference] = [await uniform(4.4), await uniform(4)];
  const flags = ["--depth", "5", "--zoom", "0", "--stat", "anomaly", "--reference", reference];
  await cli("tiles", model, folder, ...flags, "--colormap-name", "viridis");
  const legend = JSON.parse(readFileSync(join(folder, "5/legend.json"), "utf8"));
  expect(legend.title).toContain(`from ${reference}`);
  expect(legend.colormap).toBe("viridis");
  // 4.4 is 10% above 4, and 0% from its own mean.
  expect(legend.max).toBeCloseTo(10, 1);
}, 30_000);

describe("model96 of other models", () => {
  const axis = [0, 1];
  const even = (value, unit = "km/s") => variable(axis, axis, [0, 10], () => value, { unit });
  const rows = async (model, query) =>
    (await (await get(model, `/profile.mod?${query}`)).text()).trim().split("\n").slice(12)
      .map((row) => row.trim().split(/ +/).map(Number));

  test("keeps the sea between nodes whose floors differ", async () => {
    const floor = (x) => 4 + x;
    const nodeDepths =
      variable(axis, axis, range(4), (x, _, level) => [0, floor(x), floor(x), 20][level]).mean;
    const vs = {
      ...variable(axis, axis, range(4), (_x, _y, level) => level < 2 ? 0 : 3),
      depths: null,
      nodeDepths,
    };
    const water_depth = variable(axis, axis, null, floor, { unit: "km" });
    const model = await addGrid(axis, axis, { vs, water_depth }, { depthDatum: "sea-level" });
    const [water, ...rock] = await rows(model, "lon=0.25&lat=0");
    expect([water.slice(0, 3), sum(rock, ([km]) => km)]).toEqual([[4, 1.5, 0], 16]);
  });

  test("gives Vsv and Vsh one Vp, from the ratio to their average", async () => {
    const model = await addGrid(axis, axis, {
      vs: even(4),
      vsv: even(3.9),
      vsh: even(4.2),
      vpvs: even(1.8, ""),
    });
    for (const [name, vs] of [["vsv", 3.9], ["vsh", 4.2]]) {
      expect((await rows(model, `lon=0&lat=0&variable=${name}`))[0].slice(1, 3)).toEqual([7.2, vs]);
    }
  });

  test("takes polarised P speeds and Q", async () => {
    const model = await addGrid(axis, axis, {
      vsv: even(4),
      vs_iso: even(4),
      vpv: even(8),
      vph: even(9),
      qmu: even(100, ""),
    });
    // With no bulk loss, Qp is 3/4 (Vp/Vs)^2 Qs. The Voigt Vp is the root of (64 + 4 * 81) / 5.
    expect((await rows(model, "lon=0&lat=0"))[0]).toMatchObject({ 1: 8, 4: 300, 5: 100 });
    expect((await rows(model, "lon=0&lat=0&variable=vs_iso"))[0][1]).toBe(8.8091);
  });
});
