import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DOMParser, onWarningStopParsing } from "@xmldom/xmldom";
import { cross } from "d3-array";
import { convertIndexedToRgb, decode } from "fast-png";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pixelOf } from "../../acceptance/read-tile.ts";
import { testWith } from "../../needs.ts";
import { plane, serveModels, TITLE } from "./served.ts";

const { app, folder, root, json, run } = await serveModels();
const bytes = async (path) => Buffer.from(await (await app.request(path)).arrayBuffer());
const close = (values) => values.map((value) => value === null ? null : expect.closeTo(value, 5));
const STATISTICS = { vs: "mean", vs_sd: "sd", vs_median: "median", vs_lower: "lower", vs_upper: "upper" };

async function xml(path) {
  const text = await (await app.request(path)).text();
  return new DOMParser({ onError: onWarningStopParsing }).parseFromString(text, "application/xml");
}
const all = (node, name) => [...node.getElementsByTagName(name)];
const texts = (node, name) => all(node, name).map((each) => each.textContent);
const layers = async (path) =>
  Object.fromEntries(
    all(await xml(path), "Layer").map((layer) => [texts(layer, "ows:Identifier")[0], layer]),
  );

describe("WMTS", () => {
  const kvp = (more) => {
    const pairs = Object.entries({
      SERVICE: "WMTS",
      version: "1.0.0",
      Request: "GetTile",
      Layer: "ramp:vs",
      Style: "",
      Format: "image/png",
      TileMatrixSet: "WebMercatorQuad",
      TileMatrix: 6,
      TileRow: 24,
      TileCol: 12,
      ...more,
    });
    return `/wmts?${new URLSearchParams(pairs)}`;
  };

  test("each kind of model lists only the styles, depths and longitudes that it has", async () => {
    const found = await layers("/wmts/1.0.0/WMTSCapabilities.xml");
    expect(texts(found["dateline:vs"], "ows:Identifier")).toEqual([
      "dateline:vs",
      "mean",
      "anomaly",
      "depth",
    ]);
    expect(texts(found["dateline:vs"], "Value")).toEqual(["0", "10", "50"]);
    expect(texts(found["dateline:vs"], "ows:LowerCorner")).toEqual(["-180 10"]);
    expect(texts(found["phase:c"], "ows:UOM")).toEqual(["s"]);
    expect(all(found["globe:moho"], "Dimension")).toEqual([]);
    expect(texts(found["globe:moho"], "ows:UpperCorner")[0]).toMatch(/^180 85\.05/);
    expect(texts(found["ramp:vs"], "ows:Title")[0]).toContain(TITLE);
    expect(texts(found["ramp:vs"], "ows:Abstract")[0]).toContain("A & B ");
    expect(Object.keys(await layers("/v1/models/phase/wmts"))).toEqual(["phase:c"]);
    expect(Object.keys(await layers("/wmts?depth=55"))).not.toContain("dateline:vs");
  });

  test("every address in the capabilities answers", async () => {
    const blanks = { Style: "mean", depth: 10, TileMatrixSet: "WebMercatorQuad" };
    const document = await xml("/wmts?level=0.5");
    const addresses = [
      ...all(document, "ResourceURL").map((each) => each.getAttribute("template")),
      ...all(document, "LegendURL").slice(0, 1).map((each) => each.getAttribute("xlink:href")),
    ];
    for (const address of addresses) {
      const response = await app.request(address.replace(/\{(\w+)\}/g, (_, name) => blanks[name] ?? 0));
      expect([address, response.status]).toEqual([expect.stringContaining("level=0.5"), 200]);
    }
  });

  test("a tile is the XYZ tile in both encodings, and revalidates", async () => {
    const expected = await bytes("/v1/models/ramp/tiles/6/12/24.png?depth=moho-4&rescale=3,4");
    const address = kvp({ DEPTH: "moho-4", rescale: "3,4" });
    expect(await bytes(address)).toEqual(expected);
    expect(await bytes("/wmts/1.0.0/ramp:vs/mean/moho-4/WebMercatorQuad/6/24/12.png?rescale=3,4"))
      .toEqual(expected);
    const { headers } = await app.request(address);
    expect(headers.get("access-control-allow-origin")).toBe("*");
    expect((await app.request(address, { headers: { "if-none-match": headers.get("etag") } })).status).toBe(
      304,
    );
  });

  test("GetFeatureInfo gives the interval at the pixel's centre", async () => {
    const { index, lon, lat } = pixelOf(6, -110.2, 40.3);
    const { features: [{ properties }] } = await json(kvp({
      Request: "GetFeatureInfo",
      InfoFormat: "application/json",
      I: index % 256,
      J: index >> 8,
      depth: 42,
      level: 0.5,
    }));
    expect(properties).toEqual(await json(`/v1/models/ramp/point?lon=${lon}&lat=${lat}&depth=42&level=0.5`));
    expect(properties.lower).toBeLessThan(properties.upper);
  });

  test.each([
    [{ Layer: "" }, 400, "MissingParameterValue", "Layer"],
    [{ Layer: "ramp:<x>" }, 400, "InvalidParameterValue", "Layer"],
    [{ Layer: "dateline:vs", Style: "sd" }, 400, "InvalidParameterValue", "Style"],
    [{ depth: 61 }, 400, "InvalidParameterValue", "depth"],
    [{ rescale: "4,3" }, 400, "InvalidParameterValue", "rescale"],
    [{ TileRow: 64 }, 400, "TileOutOfRange", "TileRow"],
    [{ Request: "GetFeatureInfo", InfoFormat: "text/plain", I: 256, J: 0 }, 400, "PointIJOutOfRange", "I"],
    [{ Request: "GetMap" }, 501, "OperationNotSupported", "GetMap"],
  ])("%j is reported as an OWS exception", async (change, ...expected) => {
    const [fault] = all(await xml(kvp(change)), "ows:Exception");
    const { status } = await app.request(kvp(change));
    expect([status, fault.getAttribute("exceptionCode"), fault.getAttribute("locator")]).toEqual(expected);
  });

  testWith("GDAL")("GDAL reads the XYZ tile's pixels at a chosen depth, in the tile's place", async () => {
    const side = 2 * Math.PI * 6378137 / 64;
    const corners = [12 - 32, 32 - 24, 13 - 32, 32 - 25].map((tiles) => String(tiles * side));
    const source = `WMTS:${root}/wmts?depth=42&rescale=3%2C5,layer=ramp:vs,style=upper,zoom_level=6`;
    await run("gdal_translate", "-q", "-of", "PNG", "-projwin", ...corners, source, "tile.png");
    const read = decode(readFileSync(join(folder, "tile.png"))).data;
    const tile = await bytes("/v1/models/ramp/tiles/6/12/24.png?depth=42&stat=upper&rescale=3,5");
    const expected = convertIndexedToRgb(decode(tile));
    // The colour of a clear pixel is free.
    const opaque = [...Array(256 * 256).keys()].filter((i) => read[4 * i + 3] > 0 || expected[4 * i + 3] > 0);
    expect(opaque.length).toBeGreaterThan(20_000);
    expect(opaque.filter((i) => [0, 1, 2, 3].some((c) => read[4 * i + c] !== expected[4 * i + c])).length)
      .toBe(0);
  }, 30_000);
});

testWith("OWSLib")("OWSLib reads both standards", async () => {
  const script = fileURLToPath(new URL("owslib_client.py", import.meta.url));
  const found = JSON.parse(await run("/usr/bin/python3", script, root));
  expect(found.title).toContain(TITLE);
  expect(found.styles).toEqual(["mean", "sd", "median", "lower", "upper", "width", "anomaly"]);
  expect(found.legend).toContain("stat=sd");
  expect(found.tile).toBe(
    (await bytes("/v1/models/ramp/tiles/6/12/24.png?depth=42&stat=upper")).toString("hex"),
  );
  expect(found.refusal).toContain("InvalidParameterValue");
  expect(found.conformance).toContain("http://www.opengis.net/spec/ogcapi-edr-1/1.1/conf/core");
  expect(found.collections.sort()).toEqual(["dateline", "globe", "phase", "ramp"]);
  expect(found.collection).toMatchObject({ title: TITLE, extent: { vertical: { interval: [["0", "60"]] } } });
  const point = await json("/v1/models/ramp/point?lon=-110.2&lat=40.3&depth=42");
  for (const [name, statistic] of Object.entries(STATISTICS)) {
    expect(found.position.ranges[name].values).toEqual([point[statistic]]);
  }
}, 30_000);

describe("EDR", () => {
  const address = (path, query) => `/edr/collections/${path}?${new URLSearchParams(query)}`;
  const edr = (path, query) => json(address(path, query));

  test.each([
    [undefined, [0, 10, 50]],
    ["25", [25]],
    ["30,5,30", [5, 30]],
    ["5/50", [10, 50]],
    ["../10", [0, 10]],
    ["20/30", [20, 30]],
    ["R3/5/20", [5, 25, 45]],
  ])("z=%s gives the levels %j", async (z, levels) => {
    const { domain, ranges } = await edr("dateline/position", { coords: "POINT(-179.5 11)", ...z && { z } });
    expect(domain.axes.z.values).toEqual(levels);
    expect(Object.keys(ranges)).toEqual(["vs"]);
    expect(ranges.vs.values).toEqual(close(levels.map((depth) => plane(180.5, 11, depth))));
  });

  test.each(["MULTIPOINT((179 11),(0 0))", "multipoint (179 11, 0 0)"])(
    "%s keeps its order",
    async (coords) => {
      const { coverages } = await edr("phase/position", { coords, z: 8 });
      expect(coverages.flatMap(({ ranges }) => ranges.c.values)).toEqual(close([plane(179, 11, 8), null]));
      expect(coverages[0].domain.referencing[1].system.cs.csAxes[0].unit.symbol).toBe("s");
    },
  );

  test("a derived map can be named, and is described as /point describes it", async () => {
    const query = { coords: "POINT(-110 40)", "parameter-name": "lower_crust_upper", pick: "vs:3.7" };
    const { parameters, ranges } = await edr("ramp/position", query);
    const point = await json("/v1/models/ramp/point?lon=-110&lat=40&variable=lower_crust&pick=vs:3.7");
    expect(ranges.lower_crust_upper.values).toEqual(close([point.upper]));
    expect(parameters.lower_crust_upper).toMatchObject({
      description: { en: expect.stringContaining(point.picked) },
      unit: { symbol: point.unit },
      "lithoscope:uncertainty": point.uncertainty,
    });
  });

  test("a trajectory is the transect", async () => {
    const coords = "LINESTRING(-112 38,-110 41,-108 41)";
    const { domain, ranges } = await edr("ramp/trajectory", { coords, z: "10,40", level: 0.5 });
    const transect = await json(
      "/v1/models/ramp/transect?line=-112,38,-110,41,-108,41&depths=10,40&level=0.5",
    );
    expect(domain.axes.composite.values).toEqual(transect.lon.map((lon, i) => [lon, transect.lat[i]]));
    expect(ranges.vs).toMatchObject({ axisNames: ["z", "composite"], shape: [2, transect.lon.length] });
    for (const [name, statistic] of Object.entries(STATISTICS)) {
      expect(ranges[name].values).toEqual(
        [0, 1].flatMap((k) => transect[statistic].map((column) => column[k])),
      );
    }
    expect(ranges.moho.values).toEqual([...transect.surfaces.moho.mean, ...transect.surfaces.moho.mean]);
  });

  test("a LINESTRINGZ descends evenly along a leg, and through the levels of a vertical one", async () => {
    const coords = "LINESTRING Z (179 10 0,179 12 40,179 12 0)";
    const { domain, ranges } = await edr("dateline/trajectory", { coords, spacing: 6371 * Math.PI / 180 });
    const path = [[179, 10, 0], [179, 11, 20], [179, 12, 40], [179, 12, 10], [179, 12, 0]];
    expect(domain.axes.composite.values).toEqual(path.map((at) => at.map((each) => expect.closeTo(each, 3))));
    expect(ranges.vs.values).toEqual(close(path.map((at) => plane(...at))));
    const borehole = await edr("dateline/trajectory", { coords: "LINESTRINGZ(179 11 5,179 11 20)" });
    expect(borehole.ranges.vs.values).toEqual(close([5, 10, 20].map((z) => plane(179, 11, z))));
  });

  test("a cube runs across the antimeridian, and across the seam of a global surface", async () => {
    const { domain: { axes }, ranges } = await edr("dateline/cube", { bbox: "178.5,11,0,-179,13,10" });
    expect([axes.z.values, axes.y.values, axes.x.values]).toEqual([[0, 10], [11, 12], [179, 180, 181]]);
    expect(ranges.vs).toMatchObject({
      axisNames: ["z", "y", "x"],
      values: close(cross([0, 10], [11, 12], [179, 180, 181], (z, y, x) => plane(x, y, z))),
    });
    const globe = await edr("globe/cube", { bbox: "-30,0,30,0" });
    expect(globe.ranges.moho).toMatchObject({
      shape: [1, 3],
      values: close([330, 0, 30].map((x) => plane(x, 0, 0))),
    });
    const even = await edr("dateline/cube", {
      bbox: "179,11,180,11",
      z: "0/5",
      "resolution-x": 3,
      "resolution-z": 2,
    });
    expect(even.ranges.vs.values).toEqual(close(cross([0, 5], [179, 179.5, 180], (z, x) => plane(x, 11, z))));
  });

  test.each([
    ["ramp/position", { coords: "POINT(40 -110)" }, 400, "Longitude comes first"],
    ["ramp/position", { coords: "POINT(-110 40)", depth: 30 }, 400, 'not "depth"'],
    ["ramp/position", { coords: "POINT(-110 40)", crs: "EPSG:3857" }, 400, "CRS84"],
    ["ramp/position", { coords: "POINT(-110 40)", z: "R9999/0/1" }, 422, "limit"],
    ["dateline/position", { coords: "POINT(179 11)", "parameter-name": "vs_sd" }, 400, "no parameter"],
    ["ramp/trajectory", { coords: "LINESTRINGZ(0 0 1,1 1 2)", z: 3 }, 400, "z cannot"],
    ["ramp/trajectory", { coords: "LINESTRINGM(0 0 1,1 1 2)" }, 400, "no time"],
    ["ramp/cube", { bbox: "-112,38,-108,42" }, 400, "z is required"],
    ["ramp/cube", { bbox: "-112,38,-108,42", z: "0/60", "resolution-x": 9000 }, 422, "limit"],
    ["absent/cube", { bbox: "0,0,1,1" }, 404, "absent"],
  ])("%s refuses %j", async (path, query, status, words) => {
    expect(await edr(path, query)).toMatchObject({ status, detail: expect.stringContaining(words) });
  });

  test("any coords and z give a coverage or a refusal", async () => {
    const pieces = (...choices) =>
      fc.array(fc.constantFrom(...choices), { maxLength: 7 }).map((a) => a.join(""));
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom("POINT", "MULTIPOINT", "LINESTRING", "LINESTRINGZ", "MULTILINESTRING"),
        pieces("179 11", "180 12", " 5", ",", "(", ")", "),(", "1e999"),
        pieces("R", "2", "/", "..", ",", "-", "1e308"),
        async (kind, body, z) => {
          const path = `dateline/${kind.includes("POINT") ? "position" : "trajectory"}`;
          const { status } = await app.request(address(path, { coords: `${kind}(${body})`, ...z && { z } }));
          expect([200, 400, 422]).toContain(status);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

testWith("GMT")("GMT reads a depth of the netCDF export, across the antimeridian", async () => {
  // GMT finds a level by its value only if the levels are even.
  writeFileSync(join(folder, "box.nc"), await bytes("/v1/models/dateline/export.nc?depths=0:50:10"));
  const rows = (await run("gmt", "grd2xyz", "box.nc?vs(10)")).trim().split("\n")
    .map((row) => row.split("\t").map(Number));
  expect(rows).toHaveLength(15);
  expect(rows.map((row) => row[2])).toEqual(close(rows.map(([x, y]) => plane((x + 360) % 360, y, 10))));
}, 30_000);
