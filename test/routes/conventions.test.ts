import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { createApp } from "../../routes/app.ts";
import { EVENT_LIMITS } from "../../routes/events.ts";
import { Ledger } from "../../src/jobs/ledger.ts";
import { testWith } from "../needs.ts";
import { servedModels } from "./served-models.ts";

const served = servedModels();
const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (r) => served.app.fetch(r));
afterAll(() => server.shutdown());
const root = `http://127.0.0.1:${server.addr.port}`;
const M = "/v1/models/ramp";
const TILE = `${M}/tiles/7/24/48.png?depth=10`;
const SECTION = `${M}/transect?line=-111,39,-109,41`;
const ask = (path, headers) => served.app.request(path, { headers });

describe("HEAD", () => {
  const send = (path, method) => fetch(root + path, { method, headers: { "accept-encoding": "identity" } });

  test.each([
    "/healthz",
    "/",
    "/wmts",
    "/nothing",
    M,
    TILE,
    SECTION,
    `${M}/slice.tif?depth=5`,
    `${M}/export.nc?depths=5`,
  ])(
    "of %s gives the length of its GET",
    async (path) => {
      const [head, whole] = [await send(path, "HEAD"), await send(path, "GET")];
      expect([head.status, +head.headers.get("content-length")]).toEqual([
        whole.status,
        (await whole.bytes()).length,
      ]);
    },
  );

  test.each([`${M}/export.csv`, "/v1/events"])("of %s, which has no length yet, gives none", async (path) => {
    const head = await send(path, "HEAD");
    expect([head.status, head.headers.get("content-length")]).toEqual([200, null]);
  });

  testWith("GDAL")("lets GDAL open a tile", async () => {
    const env = { ...process.env, no_proxy: "*" };
    const { stdout } = await promisify(execFile)("gdalinfo", ["-checksum", `/vsicurl/${root}${TILE}`], {
      env,
    });
    expect(stdout).toMatch(/Size is 256, 256[^]*Checksum=\d+/);
  });
});

test("a suffix longer than the file is the whole file, and an empty one is refused", async () => {
  const path = `${M}/slice.tif?depth=10`, { length } = await (await ask(path)).bytes();
  const part = await ask(path, { range: "bytes=-999999999999999999999999" });
  expect([part.status, part.headers.get("content-range")]).toEqual([206, `bytes 0-${length - 1}/${length}`]);
  expect((await ask(path, { range: "bytes=-0" })).status).toBe(416);
});

test.each([[TILE, 304], [SECTION, 304], ["/v1/models", 304], [`${M}/stations/nobody`, 404], [
  `${M}/point`,
  400,
]])(
  "If-None-Match: * on %s is %i",
  async (path, status) => expect((await ask(path, { "if-none-match": "*" })).status).toBe(status),
);

describe("compression", () => {
  test.each([
    ["gzip, deflate, br", "gzip"],
    ["GZIP;q=0.2", "gzip"],
    ["*", "gzip"],
    ["gzip;q=0", null],
    ["*, gzip; q=0.0", null],
    ["gzip;q=0.5, identity", null],
    ["br", null],
    ["", null],
  ])("Accept-Encoding: %s gives %s", async (accepted, encoding) => {
    const { headers } = await ask(SECTION, { "accept-encoding": accepted });
    expect([headers.get("content-encoding"), headers.get("vary")]).toEqual([encoding, "accept-encoding"]);
  });

  test.each([`${SECTION}&format=csv`, `${M}/profile?lon=-110&lat=40`, "/openapi.json"])(
    "%s has the same text under a weak tag, which revalidates",
    async (path) => {
      const [plain, packed] = [await ask(path), await ask(path, { "accept-encoding": "gzip" })];
      expect(`${gunzipSync(await packed.bytes())}`).toBe(await plain.text());
      const etag = packed.headers.get("etag");
      expect(etag).toBe(`W/${plain.headers.get("etag")}`);
      const { status, headers } = await ask(path, { "accept-encoding": "gzip", "if-none-match": etag });
      expect([status, headers.get("etag"), headers.get("vary")]).toEqual([304, etag, "accept-encoding"]);
    },
  );

  test.each([TILE, `${M}/point?lon=-110&lat=40&depth=5`])("%s is left as it is", async (path) => {
    expect((await ask(path, { "accept-encoding": "gzip" })).headers.has("content-encoding")).toBe(false);
  });
});

test("TileJSON's version is semantic, and still names the model's", async () => {
  const { version, modelVersion } = await served.json("ramp/tilejson.json?depth=10");
  expect(version).toMatch(/^1\.0\.0\+[0-9a-f]{8}$/);
  expect((await served.json(`ramp@${version}`)).version).toBe(modelVersion);
});

describe("EDR", () => {
  test.each([
    ["collections/ramp/position?coords=x", "InvalidParameterValue"],
    ["collections/nowhere", "NotFound"],
    ["nothing", "NotFound"],
  ])("the error of %s has the code %s", async (path, code) => {
    const problem = await (await ask(`/edr/${path}`)).json();
    expect(problem).toMatchObject({ code, description: problem.detail });
  });

  test.each(["LINESTRING(-110 39,-110 41,-110 39)", "LINESTRINGZ(-110 39 10,-110 39 30,-110 39 10)"])(
    "%s comes back to its start with no tuple twice",
    async (coords) => {
      const { domain, ranges } = await (await ask(
        `/edr/collections/ramp/trajectory?coords=${coords}&parameter-name=vs${
          coords.includes("Z") ? "" : "&z=10"
        }`,
      )).json();
      const { values } = domain.axes.composite;
      expect(new Set(values.map(String)).size).toBe(values.length);
      expect(values.at(-1)).toEqual(values[0].map((value) => expect.closeTo(value, 9)));
      expect([ranges.vs.values[0], ranges.vs.values.at(-1)]).toEqual([
        expect.closeTo(3.3),
        expect.closeTo(3.3),
      ]);
    },
  );
});

describe("the event stream", () => {
  afterEach(() => vi.useRealTimers());
  const text = async (reader) => new TextDecoder().decode((await reader.read()).value);

  async function listeners(count) {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    const app = createApp({ store: served.store }), readers = [];
    while (readers.length < count) readers.push((await app.request("/v1/events")).body.getReader());
    for (const reader of readers) expect(await text(reader)).toBe(": listening\n\n");
    return readers;
  }

  test("sends a comment every 15 s, and stops its timers with its last listener", async () => {
    const [reader] = await listeners(1);
    vi.advanceTimersByTime(30_000);
    expect([await text(reader), await text(reader)]).toEqual([":\n\n", ":\n\n"]);
    await reader.cancel();
    expect(vi.getTimerCount()).toBe(0);
  });

  test("drops a listener that does not read, and the others miss nothing", async () => {
    const [quick, slow] = await listeners(2);
    const { database } = served.store, ledger = new Ledger(database);
    for (let heard = 0; heard < 1.5 * EVENT_LIMITS.unreadBytes;) {
      const ids = database.transaction(() =>
        Array.from({ length: 50 }, () => ledger.add({ kind: "trial", sort: "portable" }))
      );
      vi.advanceTimersByTime(200);
      for (const id of ids) {
        const event = await text(quick);
        expect(event).toContain(`"id":"${id}"`);
        heard += event.length;
      }
    }
    await expect(slow.read()).rejects.toThrow("too far behind");
    await quick.cancel();
  });
});
