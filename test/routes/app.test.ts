// One file, because loading the app costs more than all of these requests.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { csvParse } from "d3-dsv";
import { decode } from "fast-png";
import { fromArrayBuffer } from "geotiff";
import { describe, expect, test, vi } from "vitest";
import { createAnswerCache } from "../../routes/answer-cache.ts";
import { createApp } from "../../routes/app.ts";
import * as described from "../../routes/schemas.ts";
import * as answers from "../../src/query/answers.ts";
import * as history from "../../src/query/history-answers.ts";
import { Validation } from "../../src/query/validation-answer.ts";
import { Legend } from "../../tiles/legend.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { findProgram, testWith } from "../needs.ts";
import { flatVs, lattice, servedModels, station } from "./served-models.ts";

const served = servedModels();
const { get, json, post } = served;
const bytes = async (response) => new Uint8Array(await (await response).arrayBuffer());
const near = (value) => expect.closeTo(value, 3);
const AT = "lon=-110&lat=40";

async function withServer(work) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (r) => served.app.fetch(r));
  try {
    await work(`http://127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

describe("queries", () => {
  test("a point has the Gaussian interval of the level asked for", async () => {
    expect(await json(`flat/point?${AT}&depth=10`)).toMatchObject({
      model: "flat",
      variable: "vs",
      unit: "km/s",
      level: 0.9,
      mean: near(3.2),
      lower: near(3.2 - 0.16449),
      upper: near(3.2 + 0.16449),
    });
    expect((await json(`flat/point?${AT}&depth=10&level=0.5&variable=VS`)).upper).toBeCloseTo(3.26745, 3);
  });

  test.each([["18:22", 3.4], ["moho-4", 3.52], ["moho+4", 3.68], ["moho%2B4", 3.68]])(
    "depth=%s reaches the query intact",
    async (depth, vs) => expect((await json(`flat/point?${AT}&depth=${depth}`)).mean).toBeCloseTo(vs, 2),
  );

  test("a place outside the coverage answers 200 with nulls", async () => {
    const response = await get("flat/point?lon=0&lat=0&depth=10");
    expect([response.status, await response.json()]).toMatchObject([200, { mean: null, upper: null }]);
  });

  test("minus subtracts the second model from the first", async () => {
    expect((await json(`ramp/point?${AT}&depth=10&minus=flat`)).mean).toBeCloseTo(0.2, 3);
  });

  test("a batch keeps its order", async () => {
    const points = [[-110, 41, 10], [0, 0, 10], [250, 39, "18:22"], [-110, 40]];
    const answer = await (await post("ramp/points?depth=50", { points })).json();
    expect(answer.mean).toEqual([near(3.5), null, near(3.5), near(4.2)]);
    answers.Points.strict().parse(answer);
  });

  test("a profile as CSV has a row a depth", async () => {
    const response = await get(`flat/profile?${AT}&depths=0:20:10&format=csv`);
    expect(response.headers.get("content-type")).toContain("text/csv");
    const rows = csvParse(await response.text()).filter((row) => row.variable === "vs");
    expect(rows.map((row) => [+row.depth, +row.mean])).toEqual([[0, near(3)], [10, near(3.2)], [
      20,
      near(3.4),
    ]]);
  });

  test("a transect is the same by GET and as GeoJSON", async () => {
    const answer = await json("ramp/transect?line=-110,39,-110,41&depths=10&spacing=50");
    expect(answer.distance.at(-1)).toBeCloseTo(222.4, 0);
    expect([answer.mean[0], answer.mean.at(-1)]).toEqual([[near(3.3)], [near(3.5)]]);
    const geometry = { type: "LineString", coordinates: [[-110, 39, 1500], [-110, 41, 0]] };
    const feature = { type: "Feature", geometry };
    for (const body of [geometry, feature, { type: "FeatureCollection", features: [feature] }]) {
      expect(await (await post("ramp/transect?depths=10&spacing=50", body)).json()).toEqual(answer);
    }
  });

  test.each([`profile?${AT}`, "transect?line=-111,39,-109,41", "stations/S3?"])(
    "%s is drawn",
    async (path) => {
      const svg = await get(`ramp/${path}&format=svg`);
      expect(svg.headers.get("content-security-policy")).toContain("sandbox");
      expect(await svg.text()).toContain("<svg");
      expect(decode(await bytes(get(`ramp/${path}&format=png`))).width).toBeGreaterThan(200);
    },
  );

  test("a transect's figure takes its colour scale from the request", async () => {
    const path = "ramp/transect?line=-111,39,-109,41&format=svg";
    const [plain, ...styled] = await Promise.all(
      ["", "&rescale=1,9", "&colormap_name=viridis", "&stat=sd"].map(async (s) =>
        (await get(path + s)).text()
      ),
    );
    expect(new Set([plain, ...styled]).size).toBe(4);
  });

  test("names that look like markup or paths stay text", async () => {
    const ids = ["<img src=x>", "../x", "50% a+b"];
    const set = { ...lattice(flatVs), stations: ids.map((id, i) => station(id, i, i % 2, flatVs)) };
    await importStations(served.store, "odd", set, { title: "<img src=x>", credit: "<img src=y>" });
    for (const id of ids) expect((await json(`odd/stations/${encodeURIComponent(id)}`)).id).toBe(id);
    const home = await (await served.app.request("/")).text();
    expect(home).not.toContain("<img src=x>");
    expect((await json("odd/tilejson.json?depth=10")).attribution).toBe("&lt;img src=y&gt;");
  });

  test.each([
    ["", "Model"],
    [`/point?${AT}&depth=10`, "Point"],
    [`/profile?${AT}`, "Profile"],
    ["/transect?line=-111,39,-100,41", "Transect"],
    ["/stations", "Stations"],
    ["/stations/S3", "Station"],
    ["/validation", "Validation"],
    ["/tilejson.json?depth=10", "TileJson"],
    ["/legend.json?depth=10", "Legend"],
  ])("ramp%s is what OpenAPI says, and names its version", async (path, schema) => {
    const response = await get(`ramp${path}`);
    const answer = ({ ...answers, ...history, ...described, Legend, Validation })[schema].strict().parse(
      await response.json(),
    );
    expect(response.headers.get("model-version")).toBe(answer.modelVersion ?? answer.version);
    expect(response.headers.get("access-control-allow-origin")).toBe("*");
  });
});

describe("maps", () => {
  test("a tile's grey gives back the value under it", async () => {
    const image = decode(await bytes(get("ramp/tiles/7/24/48.png?depth=10&rescale=3,4&colormap_name=greys")));
    const other = decode(await bytes(get("flat/tiles/7/24/48.png?depth=20&rescale=3,4&colormap_name=greys")));
    // 110 W, 40 N is pixel (227, 117) of this tile. Both models have 3.4 km/s there, and only the ramp varies.
    const grey = (png, row) => png.palette[png.data[256 * row + 227]][0];
    expect([image.width, image.height]).toEqual([256, 256]);
    expect(Math.abs(grey(image, 117) - grey(other, 117))).toBeLessThanOrEqual(2);
    expect(grey(image, 0)).toBeLessThan(grey(other, 0) - 10);
  });

  test("TileJSON leads to the same tiles, pinned to both versions", async () => {
    const query = "depth=moho+4&minus=flat&stat=upper&rescale=-1,1";
    const { tiles: [template], bounds } = await json(`ramp/tilejson.json?${query}`);
    const tile = await served.app.request(template.replace("{z}/{x}/{y}", "7/24/48"));
    expect(tile.headers.get("cache-control")).toContain("immutable");
    expect(await bytes(tile)).toEqual(await bytes(get(`ramp/tiles/7/24/48.png?${query}`)));
    expect(bounds[0] <= -112 && bounds[0] > -117 && bounds[3] >= 42 && bounds[3] < 46).toBe(true);
  });

  test("TileJSON does not wrap at the antimeridian, and uses the public address", async () => {
    await importStations(served.store, "dateline", lattice(flatVs, 179));
    const app = createApp({ store: served.store, publicUrl: "https://example.org/earth" });
    const { bounds, center, tiles } = await (await app.request("/v1/models/dateline/tilejson.json?depth=5"))
      .json();
    expect([bounds[0], bounds[2], center[0]]).toEqual([-180, 180, expect.closeTo(-179, 0)]);
    expect(tiles[0]).toMatch(/^https:\/\/example.org\/earth\/v1\/models\/dateline@/);
  });

  test("a legend has the scale of its tiles, even for an empty slice", async () => {
    expect(await json("ramp/legend.json?depth=10&rescale=3,4")).toMatchObject({
      min: 3,
      max: 4,
      unit: "km/s",
    });
    expect(decode(await bytes(get("ramp/legend.png?depth=500"))).width).toBeGreaterThan(100);
  });

  test("a slice has the bands and the box asked for", async () => {
    const response = await get(
      "ramp/slice.tif?depth=10&bbox=-111,39,-109,41&width=1&height=2&stat=mean,anomaly&reference=3",
    );
    const image = await (await fromArrayBuffer(await response.arrayBuffer())).getImage();
    const [mean, anomaly] = await image.readRasters();
    expect(image.getBoundingBox()).toEqual([-111, 39, -109, 41]);
    expect([...mean, anomaly[0]]).toEqual([near(3.45), near(3.35), expect.closeTo(15, 1)]);
  });

  test("a slice is served in ranges", async () => {
    const path = "ramp/slice.tif?depth=10";
    const whole = await bytes(get(path));
    const part = await get(path, { range: "bytes=4-99" });
    expect([part.status, part.headers.get("content-range")]).toEqual([206, `bytes 4-99/${whole.length}`]);
    expect(await bytes(part)).toEqual(whole.slice(4, 100));
    expect(await bytes(get(path, { range: "bytes=-7" }))).toEqual(whole.slice(-7));
    expect((await get(path, { range: `bytes=${whole.length}-` })).status).toBe(416);
    expect((await get(path, { range: "bytes=4-99", "if-range": '"older"' })).status).toBe(200);
  });

  testWith("GDAL")("GDAL reads a slice over HTTP", () =>
    withServer(async (url) => {
      const file = `/vsicurl/${url}/v1/models/ramp/slice.tif?depth=10`;
      const args = ["-valonly", "-wgs84", "-b", "1", file, "-110", "41"];
      const { stdout } = await promisify(execFile)("gdallocationinfo", args, {
        env: { ...Deno.env.toObject(), no_proxy: "*" },
      });
      expect(Number(stdout)).toBeCloseTo(3.5, 3);
    }));
});

describe("caching", () => {
  test("a rebuild changes the tag and the cached tile of `id`, and leaves `id@version` alone", async () => {
    const tile = "tiles/7/24/48.png?depth=10&rescale=3,4";
    const { version } = await importStations(served.store, "live", lattice(flatVs));
    const first = await get(`live/${tile}`);
    const condition = { "if-none-match": `W/${first.headers.get("etag")}` };
    const before = await bytes(first);
    expect(first.headers.get("cache-control")).toBe("no-cache");
    expect((await get(`live/${tile}`, condition)).status).toBe(304);

    await importStations(served.store, "live", lattice(() => 3.9));
    const second = await get(`live/${tile}`, condition);
    expect(second.status).toBe(200);
    expect(await bytes(second)).not.toEqual(before);
    const pinned = await get(`live@${version}/${tile}`);
    expect(pinned.headers.get("cache-control")).toContain("immutable");
    expect(await bytes(pinned)).toEqual(before);
    expect((await json("live/versions")).versions).toHaveLength(2);
    const difference = await get(`live@${version}/point?${AT}&depth=10&minus=live`);
    expect(difference.headers.get("cache-control")).toBe("no-cache");
    expect((await difference.json()).mean).toBeCloseTo(-0.7, 3);
  });

  test("the cache holds no more bytes than its bound", () => {
    const cache = createAnswerCache(100_000);
    for (let i = 0; i < 50; i++) cache.set(`${i}`, { body: new Uint8Array(20_000), headers: { etag: "" } });
    expect([...cache.keys()]).toEqual(["49", "48", "47", "46"]);
  });
});

describe("problems", () => {
  test.each([
    ["nowhere/point", 404, "model"],
    ["flat@99/stations", 404, "model"],
    ["flat/point?lat=40&depth=1", 400, "lon"],
    ["flat/point?lon=&lat=40&depth=1", 400, "lon"],
    ["flat/point?lon=0x10&lat=40&depth=1", 400, "lon"],
    ["flat/point?lon=40&lat=-110&depth=1", 400, "lat"],
    [`flat/point?${AT}`, 400, "depth"],
    [`flat/point?${AT}&depth=1&depth=2`, 400, "depth"],
    [`flat/point?${AT}&depth=1&level=90`, 400, "level"],
    [`flat/point?${AT}&depth=1&variable=constructor`, 400, "variable"],
    [`flat/point?${AT}&depth=1&format=svg`, 400, "format"],
    [`flat/point?${AT}&depth=1&minus=nowhere`, 404, "minus"],
    [`flat/profile?${AT}&depths=a:b`, 400, "depths"],
    ["flat/stations/S3?minus=ramp", 400, "minus"],
    ["flat/stations/nobody", 404, "id"],
    ["flat/transect?line=1,2,3", 400, "line"],
    ["flat/transect?line=1,2,1,2", 400, "line"],
    ["flat/transect?line=1,2,50,2&spacing=0.000001", 422, "spacing"],
    ["flat/tiles/2/4/0.png?depth=1", 400, "x"],
    ["flat/tiles/2/0/y.png?depth=1", 400, "y"],
    ["flat/tiles/2/0/0.png?depth=1&stat=mode", 400, "stat"],
    ["flat/tilejson.json?depth=1&colormap_name=nope", 400, "colormap_name"],
    ["flat/legend.json?depth=1&rescale=4,3", 400, "rescale"],
    ["flat/slice.tif?depth=1&bbox=1,2,3", 400, "bbox"],
    ["flat/slice.tif?depth=1&stat=mean,mode", 400, "stat"],
    ["flat/slice.tif?depth=1&resolution=0.00001", 422, "resolution"],
  ])("%s is a %i that names %s", async (path, status, parameter) => {
    const response = await get(path);
    expect(await response.json()).toMatchObject({ status, parameter, detail: expect.any(String) });
    expect(response.status).toBe(status);
    expect(response.headers.get("content-type")).toBe("application/problem+json");
    expect(response.headers.get("access-control-allow-origin")).toBe("*");
  });

  test.each([
    ["points", "{", 400, "body"],
    ["points", "{}", 400, "points"],
    ["points", '{"points":[[1,2,3],["1",2,3]]}', 400, "points"],
    ["transect", '{"type":"Point","coordinates":[1,2]}', 400, "body"],
    ["transect", '{"type":"LineString","coordinates":[[1,2],[3]]}', 400, "coordinates"],
  ])("POST %s %s is a %i that names %s", async (path, body, status, parameter) => {
    expect(await (await post(`flat/${path}`, body)).json()).toMatchObject({ status, parameter });
  });

  test("a body past the limit is a 413", async () => {
    expect((await post("flat/points", " ".repeat(16 * 2 ** 20 + 1))).status).toBe(413);
  });

  test("an unknown route is a 404, and a wrong method a 405", async () => {
    expect((await json("flat/nothing")).status).toBe(404);
    const response = await get("flat/points");
    expect([response.status, response.headers.get("allow")]).toEqual([405, "POST"]);
  });

  test("the cause of a server fault goes to the log and not to the client", async () => {
    const log = vi.spyOn(process.stderr, "write").mockImplementation(() => {});
    const model = () => {
      throw new Error("/private/path");
    };
    const response = await createApp({ store: { model, database: {} } }).request("/v1/models/flat");
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain("private");
    expect(log).toHaveBeenCalledOnce();
    log.mockRestore();
  });
});

describe("service", () => {
  test("another origin may read, but not write", async () => {
    const headers = { origin: "https://example.org", "access-control-request-method": "POST" };
    const response = await served.app.request("/v1/models/flat/points", { method: "OPTIONS", headers });
    expect(response.headers.get("access-control-allow-origin")).toBe("*");
    expect(response.headers.get("access-control-allow-methods")).toBe("GET,HEAD,POST");
  });

  test("OpenAPI describes every route, and each of its parameters", async () => {
    const { paths } = await (await served.app.request("/openapi.json")).json();
    const operations = Object.values(paths).flatMap(Object.values);
    const routed = served.app.routes.map(({ method, path }) => `${method} ${path}`)
      .filter((route) => /^\w+ \/(v1|healthz|edr|wmts)/.test(route) && !/\/edr\/$|\/wmts\//.test(route));
    expect(operations).toHaveLength(new Set(routed).size);
    expect(operations.flatMap((operation) => operation.parameters ?? []).filter((p) => !p.description))
      .toEqual([]);
    expect(paths["/v1/models/{model}/point"].get.parameters).toContainEqual(
      expect.objectContaining({
        name: "lon",
        required: true,
        schema: expect.objectContaining({ type: "number" }),
      }),
    );
  });

  testWith("Chromium")(
    "the docs page runs a query without asking any other host",
    () =>
      withServer(async (url) => {
        const { chromium } = await import("playwright-core");
        const browser = await chromium.launch({ executablePath: findProgram("chromium") });
        try {
          const page = await browser.newPage();
          const foreign = [];
          await page.route(
            (to) => to.origin !== url,
            (route) => (foreign.push(route.request().url()), route.abort()),
          );
          await page.goto(`${url}/docs#/Models/listModels`);
          const answer = page.waitForResponse(`${url}/v1/models`);
          await page.getByRole("button", { name: "Execute" }).click();
          expect((await (await answer).json()).models.map(({ id }) => id)).toContain("ramp");
          expect(foreign).toEqual([]);
        } finally {
          await browser.close();
        }
      }),
  );
});
