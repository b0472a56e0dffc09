import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { createApp } from "../../routes/app.ts";
import { jsonPieces } from "../../routes/json-pieces.ts";
import { POOL_LIMITS, ReadPool } from "../../routes/pool/read-pool.ts";
import { Spools } from "../../routes/pool/spool.ts";
import { BusyError } from "../../src/errors.ts";
import { queryTransect } from "../../src/query/transect.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { startServer } from "../cli/server-process.ts";
import { flatVs, lattice, servedModels } from "./served-models.ts";

const served = servedModels();
const M = "/v1/models/ramp";
const SECTION = `${M}/transect?line=-111,39,-109,41`;
const LARGE = `${SECTION}&spacing=0.5&depths=0:70:1`;
const LARGE_TIFF = `${M}/slice.tif?depth=18:22&width=2400&height=2400`;
const digest = async (response) => createHash("sha256").update(await response.bytes()).digest("hex");
const post = (body) => ({ method: "POST", body: JSON.stringify(body) });
afterEach(() => (vi.restoreAllMocks(), vi.unstubAllEnvs()));

describe("a pool of one thread and a queue of two", () => {
  let pool, app;
  const idle = () =>
    vi.waitFor(() => expect(pool.counts()).toMatchObject({ running: 0, waiting: 0, sending: 0 }), 20_000);
  beforeAll(() => {
    pool = new ReadPool(1, { directory: served.store.directory }, { ...POOL_LIMITS, long: 2, downloads: 2 });
    app = createApp({ store: served.store, pool });
  });
  afterEach(idle);
  afterAll(() => pool.close());

  test.each([
    [`${SECTION}&minus=flat`],
    [`${LARGE}&format=csv`],
    [`${SECTION}&format=png`],
    [`${SECTION}&spacing=0.000001`],
    [`${M}/point?lon=-110&lat=40&depth=moho-4`],
    [`${M}/points`, post({ points: [[-110, 40, 10], [0, 0, "1:5"]] })],
    [`${M}/points`, post({ points: [["x"]] })],
    [`${M}/tiles/7/24/48.png?variable=middle_crust`],
    [`${M}/tiles/7/24/48.png?depth=10&stat=anomaly&reference=flat`],
    [`${M}/tiles/7/0/0.png?depth=10`],
    [`${M}/tiles/7/1/0.png?depth=10`],
    [`${M}/slice.tif?depth=10`],
    [`${M}/contours.geojson?depth=10`],
    [`${M}/export.nc?depths=10`],
    [`${M}/stations/nobody`],
    [`${M}/diff?from=1`],
    [
      `${M}/regions`,
      post({ type: "Polygon", coordinates: [[[-111, 39], [-109, 39], [-109, 41], [-111, 39]]] }),
    ],
    ["/edr/collections/ramp/cube?bbox=-111,39,-109,41&z=10"],
    ["/v1/forward", post({ models: [[[35, 6.3, 3.6, 2.8], [0, 8.1, 4.5, 3.3]]], periods: [20] })],
  ])("%s is answered as it is with no pool", async (path, init) => {
    const run = vi.spyOn(pool, "run");
    const all = async (response) => [response.status, [...response.headers], await digest(response)];
    expect(await all(await app.request(path, init))).toEqual(await all(await served.app.request(path, init)));
    expect(run).toHaveBeenCalledOnce();
  });

  test("points, profiles and cached tiles do not go to it", async () => {
    const tile = `${M}/tiles/7/24/48.png?depth=11`;
    await app.request(tile);
    const run = vi.spyOn(pool, "run");
    for (const path of [tile, M, `${M}/point?lon=-110&lat=40&depth=10`, `${M}/profile?lon=-110&lat=40`]) {
      expect((await app.request(path)).status).toBe(200);
    }
    expect(run).not.toHaveBeenCalled();
  });

  test("equal requests share a computation, which outlives the first of them", async () => {
    const run = vi.spyOn(pool, "run"), first = new AbortController();
    const asked = [first.signal, undefined, undefined].map((signal) =>
      app.request(`${LARGE}&level=0.5`, { signal })
    );
    first.abort();
    const [left, ...stayed] = await Promise.all(asked);
    const line = [[-111, 39], [-109, 41]];
    const whole = queryTransect(served.store.model("ramp"), {
      line,
      spacing: 0.5,
      depths: "0:70:1",
      level: 0.5,
    });
    for (const response of stayed) expect(await response.text() === JSON.stringify(whole)).toBe(true);
    expect([left.status, run.mock.calls.length]).toEqual([499, 1]);
  });

  test("different bodies at one address are not shared, and equal downloads each arrive whole", async () => {
    const batches = [10, 20].map(async (km) =>
      (await app.request(`${M}/points`, post({ points: [[-110, 38, km]] }))).json()
    );
    expect((await Promise.all(batches)).map(({ mean }) => mean[0])).toEqual([
      expect.closeTo(3.2),
      expect.closeTo(3.4),
    ]);
    const path = `${M}/export.nc?depths=20`, whole = await digest(await served.app.request(path));
    expect(await Promise.all([1, 2].map(async () => digest(await app.request(path))))).toEqual([
      whole,
      whole,
    ]);
  });

  test("a full queue answers 429, a tile passes it, and clients that leave stop their work", async () => {
    const run = vi.spyOn(pool, "run"), clients = new AbortController();
    const ask = (km) =>
      app.request(`${M}/slice.tif?depth=${km}&width=5000&height=5000`, { signal: clients.signal });
    const asked = [1, 2, 3].map(ask), refused = await ask(4);
    expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "30"]);
    expect((await app.request(`${M}/tiles/7/24/48.png?depth=12`)).status).toBe(200);
    expect(pool.counts()).toMatchObject({ threads: 2, running: 1, waiting: 2 });
    clients.abort();
    await Promise.all(asked);
    expect(pool.counts().waiting).toBe(0);
    await expect(run.mock.results[0].value).rejects.toThrow("no longer wanted");
  });

  test("exports that nobody reads hold no thread, are limited, and end when cancelled", async () => {
    const held = [];
    for (const km of [1, 2, 3]) held.push(await app.request(`${M}/export.csv?depths=${km}`));
    expect(held.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect((await app.request(SECTION)).status).toBe(200);
    expect(pool.counts().sending).toBe(2);
    await Promise.all(held.map(({ body }) => body.cancel()));
  });

  test("a read that waits through a rebuild keeps the version that it began with", async () => {
    const { version } = await importStations(served.store, "live", lattice(flatVs));
    const { promise: rebuilt, resolve } = Promise.withResolvers(), run = pool.run.bind(pool);
    vi.spyOn(pool, "run").mockImplementation((...given) => rebuilt.then(() => run(...given)));
    const asked = app.request("/v1/models/live/point?lon=-110&lat=40&depth=18:22");
    resolve(await importStations(served.store, "live", lattice(() => 3.9)));
    expect(await (await asked).json()).toMatchObject({ version, mean: expect.closeTo(3.4) });
  });

  test.each([LARGE, `${M}/export.csv?depths=5`, SECTION])("%s is the same once gunzipped", async (path) => {
    const packed = await app.request(path, { headers: { "accept-encoding": "gzip" } });
    expect(await digest(new Response(gunzipSync(await packed.bytes())))).toBe(
      await digest(await app.request(path)),
    );
  });

  test("a large GeoTIFF is made once for all its ranges", async () => {
    const run = vi.spyOn(pool, "run");
    const whole = Buffer.from(await (await app.request(LARGE_TIFF)).bytes());
    expect(whole.length).toBeGreaterThan(2 ** 20);
    await Promise.all([0, 300_000, 600_000].map(async (start) => {
      const part = await app.request(LARGE_TIFF, { headers: { range: `bytes=${start}-${start + 399_999}` } });
      expect(whole.subarray(start, start + 400_000).equals(await part.bytes())).toBe(true);
    }));
    expect(run).toHaveBeenCalledOnce();
  });
});

test("a read-only server with the launcher's permissions spools, and leaves no file", async () => {
  const variables = { LITHOSCOPE_SPOOL_FILE: join(served.folder, "spool") };
  const server = await startServer(served.store.directory, ["--read-only"], variables);
  const path = `${LARGE}&format=csv`;
  expect(await digest(await server.get(path))).toBe(await digest(await served.app.request(path)));
  expect(readdirSync(served.folder)).toEqual(["data"]);
  expect(await server.signal("SIGTERM")).toBe(0);
  expect(server.log.filter((line) => JSON.parse(line).level !== "info")).toEqual([]);
});

describe("spools", () => {
  const chunks = () => ReadableStream.from([Uint8Array.of(1, 2, 3), Uint8Array.of(4, 5), Uint8Array.of(6)]);

  test.each([["spool", 6], ["absent/spool", 0]])(
    "at %s, %i bytes go to the disk",
    async (name, diskBytes) => {
      vi.stubEnv("LITHOSCOPE_SPOOL_FILE", join(served.folder, name));
      vi.spyOn(process.stderr, "write").mockImplementation(() => {});
      const spool = await new Spools().fill("a", {}, chunks());
      expect([...await new Response(spool.stream(2, 6)).bytes()]).toEqual([3, 4, 5, 6]);
      expect(spool.diskBytes).toBe(diskBytes);
      spool.close();
    },
  );

  test("one that is being read is not dropped for another", async () => {
    const spools = new Spools({ files: 9, diskBytes: 10, memoryBytes: 10 });
    const reading = (await spools.fill("a", {}, chunks())).stream();
    await expect(spools.fill("b", {}, chunks())).rejects.toThrow(BusyError);
    expect(await new Response(reading).bytes()).toHaveLength(6);
    await spools.fill("b", {}, chunks());
    expect([spools.find("a"), spools.find("b").length]).toEqual([undefined, 6]);
  });
});

test("JSON in pieces is JSON.stringify's", () => {
  const pieces = (value) => [...jsonPieces(value)].join("");
  fc.assert(fc.property(fc.jsonValue(), (value) => pieces(value) === JSON.stringify(value)));
  const long = { none: undefined, list: Array.from({ length: 20_000 }, (_, i) => i % 7 ? i : NaN) };
  expect(pieces(long)).toBe(JSON.stringify(long));
});
