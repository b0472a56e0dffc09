import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { createApp } from "../../routes/app.ts";
import { withRepeats } from "../../routes/repeats.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importStations, storeStations } from "../../src/workflows/import/stations.ts";
import { removeModel } from "../../src/workflows/history/remove.ts";
import { queryStation } from "../../src/query/stations.ts";
import { Random } from "../../src/numerics/random.ts";
import { Store } from "../../src/store/store.ts";
import { startRedis } from "../jobs/rig.ts";
import { testWith } from "../needs.ts";
import { flatVs, lattice } from "../routes/served-models.ts";
import { allPlanes, scratchFolder, scratchStore } from "../store/scratch-store.ts";
import { startServer } from "./server-process.ts";

const M = "/v1/models/m";
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });
const table = (lon, lat, vs) =>
  `lon,lat,depth,vs,vs_sd\n${lon},${lat},0,${vs},0.1\n${lon},${lat},60,${vs},0.1\n`;

async function withStore(folder, work) {
  const store = Store.open(folder, { create: true });
  try {
    return await work(store);
  } finally {
    store.close();
  }
}

async function builtFolder() {
  const folder = scratchFolder();
  await withStore(folder, (store) => importStations(store, "m", lattice(flatVs)));
  return folder;
}

/** Set it to some hundreds for a long check. */
const KILLS = Number(Deno.env.get("LITHOSCOPE_TEST_KILLS") ?? 9);

test(
  "after kill -9 during upload, build or publish, acknowledged stations are there and the model is whole",
  async () => {
    const folder = await builtFolder();
    const random = new Random(3);
    const acknowledged = new Map();
    let sent = 0;
    for (let round = 0; round < KILLS; round++) {
      const server = await startServer(folder);
      const upload = async () => {
        const [id, vs] = [`N${sent++}`, Number(random.uniform(3, 4).toFixed(3))];
        const body = table(random.uniform(-112, -108).toFixed(3), random.uniform(38, 42).toFixed(3), vs);
        const response = await server.put(`${M}/stations/${id}`, body);
        expect(response.status).toBe(202);
        acknowledged.set(id, vs);
        await response.body.cancel();
      };
      await upload();
      let uploads;
      if (round % 3 === 0) {
        uploads = expect((async () => {
          for (;;) await upload();
        })()).rejects.toBeInstanceOf(TypeError);
        await pause(random.uniform(0, 60));
      } else {
        // The rebuild is watched through the catalogue: from its snapshot, or from its last file, just before it publishes.
        await withStore(folder, (store) =>
          vi.waitFor(() => {
            const [newest] = store.history.keys("m");
            expect(store.posteriors.ofVersion(newest.row, {}).some(({ id }) => id === `N${sent - 1}`)).toBe(
              true,
            );
            if (round % 3 === 2) Deno.statSync(`${store.stem(newest)}.nodes`);
          }, { timeout: 60_000, interval: 2 }));
        await pause(random.uniform(0, round % 3 === 1 ? 400 : 10));
      }
      await server.signal("SIGKILL");
      await uploads;

      await withStore(folder, (store) => {
        expect(store.database.get("PRAGMA integrity_check").integrity_check).toBe("ok");
        const stored = store.posteriors.ofModel("m", {}).map(({ id }) => id);
        expect(stored).toEqual(expect.arrayContaining([...acknowledged.keys()]));
        const model = store.model("m");
        expect(model.stations()).toHaveLength(model.manifest.stationCount);
        // Every block has a checksum, so reading them all shows that none is missing or cut short.
        expect(allPlanes(model).length).toBeGreaterThan(0);
      });
    }

    const server = await startServer(folder);
    await eventually(async () =>
      expect((await server.get(`${M}/stations/${[...acknowledged.keys()].at(-1)}`)).status).toBe(200)
    );
    await withStore(folder, (store) => {
      for (const [id, vs] of acknowledged) expect(queryStation(store.model("m"), { id }).mean[0]).toBe(vs);
    });
  },
  60_000 + 10_000 * KILLS,
);

test("readers that run through ten rebuilds see no error, and no answer that mixes versions", async () => {
  const folder = scratchFolder();
  // Version n is 3 + n / 16 everywhere, over several blocks.
  const publish = (n) =>
    withStore(folder, (store) => {
      storeStations(store, "m", lattice(() => 3 + n / 16), { build: false, settings: { step: 0.5 } });
      return buildModel(store, "m");
    });
  await publish(1);
  const server = await startServer(folder);
  const seen = new Set();
  let reading = true;
  const readers = [
    "transect?line=-112.5,38,-108,42&depths=5,50",
    "profile?lon=-110&lat=40",
    "point?lon=-111&lat=39&depth=10:20",
  ]
    .map(async (query) => {
      while (reading) {
        const response = await server.get(`${M}/${query}`);
        const { version, mean } = await response.json();
        expect([response.status, response.headers.get("model-version")]).toEqual([200, version]);
        expect(new Set([mean].flat(2))).toEqual(new Set([3 + parseInt(version) / 16]));
        seen.add(parseInt(version));
      }
    });
  const rebuilds = (async () => {
    for (let n = 2; n <= 11; n++) {
      await publish(n);
      await eventually(() => expect(seen).toContain(n));
    }
  })().finally(() => reading = false);
  await Promise.all([rebuilds, ...readers]);
});

test("a server takes an upload and an inbox file, warms tiles, reports on itself, and stops cleanly", async () => {
  const [folder, inbox] = [await builtFolder(), scratchFolder()];
  const server = await startServer(folder, ["--inbox", inbox]);
  const events = await server.get("/v1/events");
  expect((await fetch(`${server.url}${M}/stations/A`, { method: "PUT", body: "" })).status).toBe(401);
  const { job } = await (await server.put(`${M}/stations/A`, table(-110.5, 40.5, 3.3))).json();
  mkdirSync(join(inbox, "m"), { recursive: true });
  writeFileSync(join(inbox, "m", "b.csv"), table(-109.5, 40.5, 3.4));
  await eventually(async () => expect((await server.json(M)).stationCount).toBe(27));
  expect(await server.json(`/v1/jobs/${job}`)).toMatchObject({ state: "succeeded" });
  await eventually(() => expect(server.log.join()).toMatch(/"tiles warmed".*"tiles":[1-9]/));
  expect((await server.get(`${M}/profile?lon=-110&lat=40&format=png`)).status).toBe(200);
  expect((await server.get(`${M}/validation`)).status).toBe(200);
  expect((await server.get("/docs/swagger-ui.css")).status).toBe(200);
  await server.get("/v1/models/m/not-a-route");

  const metrics = await (await server.get("/metrics")).text();
  expect(metrics).toContain('lithoscope_http_requests_total{route="stations",status="401"} 1\n');
  expect(metrics).toContain('lithoscope_http_requests_total{route="other",status="404"} 1\n');
  expect(metrics).toContain(
    'lithoscope_http_request_duration_seconds_bucket{route="stations",le="+Inf"} 2\n',
  );
  expect(metrics).toContain('lithoscope_model_stations{model="m"} 27\n');

  const stream = events.text();
  expect(await server.signal("SIGTERM")).toBe(0);
  expect(await stream).toContain("event: version");
  const log = server.log.map((line) => JSON.parse(line));
  expect(log).toContainEqual(expect.objectContaining({ event: "request", method: "PUT", status: 202 }));
  expect(log.at(-1).event).toBe("stopped");
});

test("a read-only server answers queries and refuses writes, even with the token", async () => {
  const server = await startServer(await builtFolder(), ["--read-only"]);
  expect((await server.json(`${M}/point?lon=-110&lat=40&depth=10`)).mean).toBeCloseTo(3.2, 5);
  expect((await server.put(`${M}/stations/A`, table(-110.5, 40.5, 3.3))).status).toBe(401);
});

test("a large upload is parsed in another thread, and its faults keep their line and status", async () => {
  const server = await startServer(await builtFolder());
  const rows = Array.from(
    { length: 20_000 },
    (_, i) => `-110.5,40.5,${i >> 1},${i % 2 * 60},${3 + i % 7 / 10}`,
  );
  const body = ["lon,lat,draw,depth,vs", ...rows].join("\n");
  const refused = await server.put(`${M}/stations/A`, `${body}\n-110.5,40.5,9,oops,3\n`);
  expect(await refused.json()).toMatchObject({ status: 400, line: 20_002 });
  expect((await server.put(`${M}/stations/A`, `${body}\n`)).status).toBe(202);
});

testWith("Redis")("with Redis, an inbox file is read by a job", async () => {
  const [{ redisUrl }, inbox] = [await startRedis(), scratchFolder()];
  mkdirSync(join(inbox, "m"));
  writeFileSync(join(inbox, "m", "b.csv"), table(-109.5, 40.5, 3.4));
  const server = await startServer(scratchFolder(), ["--inbox", inbox], { LITHOSCOPE_REDIS_URL: redisUrl });
  await eventually(async () => expect((await server.json(M)).stationCount).toBe(1));
  expect((await server.json("/v1/jobs")).jobs).toContainEqual(
    expect.objectContaining({ kind: "read", state: "succeeded" }),
  );
});

test("a tile that is asked for again follows its model through a rebuild and a removal", async () => {
  const store = scratchStore();
  await importStations(store, "m", lattice(flatVs));
  const fetchTile = withRepeats(store, createApp({ store }).fetch);
  const ask = (ref, headers) =>
    fetchTile(
      new Request(`http://localhost/v1/models/${ref}/tiles/4/3/6.png?depth=10&rescale=3,4`, { headers }),
    );
  const bytes = async (ref) => await (await ask(ref)).bytes();
  const [first, pinned] = [await bytes("m"), `m@${store.model("m").version}`];
  expect([await bytes("m"), await bytes("m"), await bytes(pinned)]).toEqual([first, first, first]);
  expect((await ask("m", { "if-none-match": (await ask("m")).headers.get("etag") })).status).toBe(304);

  await importStations(store, "m", lattice(() => 3.9));
  expect(await bytes("m")).not.toEqual(first);
  expect(await bytes(pinned)).toEqual(first);
  await removeModel(store, "m");
  expect([(await ask("m")).status, (await ask(pinned)).status]).toEqual([404, 404]);
});
