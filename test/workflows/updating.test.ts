import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { OpenAPIHono } from "@hono/zod-openapi";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { addModelWriteRoutes } from "../../routes/model-writes.ts";
import { addOpenApiRoute } from "../../routes/openapi.ts";
import { problemFromError } from "../../routes/problem.ts";
import { addStationWriteRoutes } from "../../routes/station-writes.ts";
import { addStationsRoutes } from "../../routes/stations.ts";
import { addVersionsRoute } from "../../routes/versions.ts";
import { writeGuard } from "../../routes/write-guard.ts";
import { NotFoundError, TooLargeError } from "../../src/errors.ts";
import { readBytes } from "../../src/formats/models/read.ts";
import { readStationUpload } from "../../src/formats/models/station-upload.ts";
import { build as buildKind } from "../../src/workflows/build/build-kind.ts";
import { backUp } from "../../src/workflows/history/backup.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { startInbox } from "../../src/workflows/import/inbox.ts";
import { pruneVersions } from "../../src/workflows/history/prune.ts";
import { Ledger } from "../../src/jobs/ledger.ts";
import { TIMING } from "../../src/jobs/timing.ts";
import { disk } from "../../src/store/disk.ts";
import { Store } from "../../src/store/store.ts";
import { allPlanes, scratchFolder, scratchStore } from "../store/scratch-store.ts";

const HEAD = "station,lon,lat,depth,vs,vs_sd\n";
const rows = (id, lon, lat, vs) => `${id},${lon},${lat},0,${vs},0.1\n${id},${lon},${lat},40,4.4,0.1\n`;
/** Four synthetic stations, all with the same speed at the top. */
const square = (vs) => HEAD + [0, 1, 2, 3].map((i) => rows(`S${i}`, 10 + i % 2, 40 + (i >> 1), vs)).join("");
const encode = (text) => new TextEncoder().encode(text);
const count = (store, table) => store.database.get(`SELECT count(*) AS n FROM ${table}`).n;
const working = (store, id = "m") => store.posteriors.ofModel(id, { vs: "km/s" });

async function load(store, table, options = {}) {
  const set = await readBytes(encode(table), "t.csv");
  return (await importStations(store, "m", set, { settings: { step: 0.5 }, ...options })).version;
}

function service() {
  const store = scratchStore();
  const ledger = new Ledger(store.database);
  const jobs = {
    request: (kind, id) => ledger.join(kind, buildKind.claim(store, id), TIMING),
    checkRoom() {},
  };
  const app = new OpenAPIHono();
  const parts = { store, jobs, writeGuard: writeGuard("t") };
  addStationWriteRoutes(app, parts);
  addModelWriteRoutes(app, parts);
  addStationsRoutes(app, store);
  addVersionsRoute(app, store);
  addOpenApiRoute(app);
  app.onError((error) => problemFromError(error));
  const ask = async (method, path, body) => {
    const response = await app.request(`/v1/models/${path}`, {
      method,
      body,
      headers: { authorization: "Bearer t" },
    });
    return { status: response.status, location: response.headers.get("location"), ...await response.json() };
  };
  return { store, ledger, jobs, app, ask };
}

describe("stations over HTTP", () => {
  test("a PUT makes the model, and is stored when it is answered", async () => {
    const { store, ask } = service();
    const answer = await ask("PUT", "m/stations/A%2F1", gzipSync(HEAD + rows("A/1", 10, 40, 3)));
    expect(answer).toMatchObject({ status: 202, job: "1", location: "/v1/jobs/1", replaced: false });
    expect((await ask("PUT", "m/stations/B?lon=11&lat=41", "depth,vs\n0,3\n40,4\n")).status).toBe(202);
    expect(working(store).map(({ id, lon }) => [id, lon])).toEqual([["A/1", 10], ["B", 11]]);
  });

  test.each([
    ["m/stations/S0", square(3), /4 stations/],
    ["m/stations/B", HEAD + rows("A", 10, 40, 3), /station "A", not "B"/],
    ["m/stations/B?lon=1&lat=2", "station,depth,vs\nA,0,3\nA,40,4\n", /station "A", not "B"/],
    ["m/stations/B", '{"id":"A","lon":1,"lat":2,"depth":[0,9],"vs":[3,4]}', /station "A", not "B"/],
    ["m/stations/B", '{"lon":1,"lat":2,"depth":[0,9],"vs":[3]}', /vs has 1 values, but depth has 2/],
    ["m/stations/B", '{"lon":1,"lat":2,"depth":[0,9],"vs":[3,"fast"]}', /fast/],
    ["m/stations/B", '{"lon":1,', /not JSON/],
    ["m/stations/B", "{}", /no values/],
    ["m@1/stations/A", HEAD + rows("A", 10, 40, 3), /never changes/],
  ])("PUT %s refuses bad body %#", async (path, body, cause) => {
    const { store, ask } = service();
    expect(await ask("PUT", path, body)).toMatchObject({ status: 400, detail: expect.stringMatching(cause) });
    expect(store.models.ids()).toEqual([]);
  });

  test("every JSON form gives the posterior that its table gives", async () => {
    const read = async (body) => (await readStationUpload(encode(body), { station: "A" })).stations;
    const place = { lon: 1, lat: 2, depth: [0, 40] };
    const forms = {
      "lon,lat,depth,vs,vs_sd,moho,moho_sd\n1,2,0,3,0.1,30,2\n1,2,40,4,0.2,30,2\n": [
        { ...place, vs: [3, 4], vs_sd: [0.1, 0.2], moho: 30, moho_sd: 2 },
        {
          ...place,
          mean: [3000, 4000],
          sd: [100, 200],
          unit: "m/s",
          surfaces: { moho: { mean: 30, sd: 2 } },
        },
        [0, 1].map((i) => ({
          ...place,
          depth: 40 * i,
          vs: 3 + i,
          vs_sd: 0.1 * (i + 1),
          moho: 30,
          moho_sd: 2,
        })),
      ],
      "lon,lat,draw,weight,depth,vs,moho\n1,2,0,1,0,3,30\n1,2,0,1,40,4,30\n1,2,1,3,0,3.2,34\n1,2,1,3,40,4.4,34\n":
        [
          { ...place, vs: [[3, 4], [3.2, 4.4]], moho: [30, 34], weights: [1, 3] },
          { ...place, draws: [[3, 4], [3.2, 4.4]], moho: [30, 34], weights: [1, 3] },
          { ...place, draws: [{ vs: [3, 4], moho: 30, weight: 1 }, { vs: [3.2, 4.4], moho: 34, weight: 3 }] },
        ],
    };
    for (const [table, documents] of Object.entries(forms)) {
      for (const document of documents) {
        expect(await read(JSON.stringify(document))).toEqual(await read(table));
      }
    }
    const [{ surfaces }] = await read(JSON.stringify({ ...place, vs: [3, 4], surfaces: { heat_flow: 61 } }));
    expect(surfaces).toEqual({ heat_flow: { kind: "moments", mean: 61 } });
  });

  test("Python's NaN is no data, except in a string", async () => {
    const body = encode('{"id":"NaN","lon":1,"lat":2,"depth":[0,40],"vs":[3,4],"moho":NaN}');
    const { stations: [{ id, surfaces }] } = await readStationUpload(body, { station: "NaN" });
    expect([id, surfaces]).toEqual(["NaN", {}]);
  });

  test("the limit applies after decompression", async () => {
    const body = gzipSync(HEAD + "\n".repeat(5000) + rows("A", 1, 2, 3));
    await expect(readStationUpload(body, { station: "A", maxBytes: 1000 })).rejects.toThrow(TooLargeError);
  });

  test("what GET gives can be PUT, and the last station cannot be removed", async () => {
    const { store, ask } = service();
    await load(store, square(3));
    const { status: _status, location: _location, ...station } = await ask("GET", "m/stations/S1");
    expect((await ask("PUT", "copy/stations/S1", JSON.stringify(station))).status).toBe(202);
    expect(working(store, "copy")[0].load()).toEqual(working(store)[1].load());
    expect(await ask("DELETE", "m/stations/S1")).toMatchObject({ status: 202, stationCount: 3 });
    expect((await ask("DELETE", "m/stations/S1")).status).toBe(404);
    expect((await ask("DELETE", "copy/stations/S1")).detail).toMatch(/Remove the model/);
    expect(working(store, "copy")).toHaveLength(1);
  });

  test("every documented write needs the token", async () => {
    const { app } = service();
    const { paths } = await (await app.request("/openapi.json")).json();
    const writes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).filter((method) => method !== "get").map((method) => [path, method.toUpperCase()])
    );
    expect(writes).toHaveLength(7);
    for (const [path, method] of writes) {
      expect((await app.request(path.replace(/\{\w+\}/g, "m"), { method })).status).toBe(401);
    }
  });
});

describe("versions", () => {
  test("a uniform shift of the stations is the difference, and equal versions share every block", async () => {
    const { store, ask } = service();
    await load(store, square(3));
    await load(store, square(3.25));
    const diff = await ask("GET", "m/diff");
    expect(diff.stations).toEqual({ added: [], removed: [], changed: ["S0", "S1", "S2", "S3"] });
    expect(diff.variables.vs).toMatchObject({ gained: 0, lost: 0, largest: { depth: 0 } });
    expect(diff.variables.vs.largest.change).toBeCloseTo(0.25, 5);
    const depths = store.model("m").manifest.plan.layers.vs.depths.filter((km) => km < 40);
    const squares = depths.reduce((sum, km) => sum + (0.25 * (1 - km / 40)) ** 2, 0);
    expect(diff.variables.vs.rms).toBeCloseTo(Math.sqrt(squares / depths.length), 4);

    await buildModel(store, "m");
    const { blocks } = store.model("m").manifest.plan;
    expect((await ask("GET", "m/diff")).variables.vs).toMatchObject({
      changed: 0,
      sharedBlocks: blocks.length,
    });
    await load(store, HEAD + rows("N", 13, 41, 3.25), { settings: { step: 0.25 } });
    const wider = await ask("GET", "m/diff?from=1");
    expect(wider).toMatchObject({ stations: { added: ["N"] }, settings: { step: { from: 0.5, to: 0.25 } } });
    expect(wider.variables.vs.largest.change).toBeCloseTo(0.25, 5);
    expect(wider.variables.vs.gained).toBeGreaterThan(0);
    expect((await ask("GET", "m@1/diff?from=4")).variables.vs.lost).toBe(wider.variables.vs.gained);
  });

  test("a rollback calls off a waiting build, and restores only without silent loss", async () => {
    const { store, ledger, ask } = service();
    const first = await load(store, square(3));
    await load(store, square(3.2), { settings: { method: "linear" } });
    const { job } = await ask("PUT", "m/stations/N", HEAD + rows("N", 12, 41, 3));
    expect((await ask("POST", "m/rollback?restore=true")).detail).toMatch(/no version holds: N/);
    expect(ledger.get(job).state).toBe("queued");

    const answer = await ask("POST", "m/rollback");
    expect(answer).toMatchObject({ version: first, cancelledJobs: [job] });
    expect(answer.warnings.join()).toMatch(/called off.*next build/);
    expect([store.model("m").version, store.models.owedBuilds(), working(store).length]).toEqual([
      first,
      [],
      5,
    ]);

    expect((await ask("POST", "m/rollback?version=1&restore&discard")).discarded).toEqual(["N"]);
    expect(await buildModel(store, "m", { onlyIfChanged: true })).toMatchObject({
      version: first,
      published: false,
    });
    expect(await load(store, square(3.3))).toMatch(/^3-/);
  });

  test("pruning keeps the current, pinned, newest and recent, and a late reader gets 'not found'", async () => {
    const { store, ask } = service();
    const versions = [];
    for (const vs of [3, 3.1, 3.2, 3.3]) versions.push(await load(store, square(vs)));
    const expected = allPlanes(store.model("m@1"));
    await ask("PUT", "m/versions/1/pin");
    await ask("POST", "m/rollback?version=2");
    const late = store.model("m@3");
    expect((await pruneVersions(store, "m", { keepVersions: 0 })).removed).toEqual([]);
    expect((await pruneVersions(store, "m", { keepDays: 0 })).removed).toEqual([]);
    const path = "m/prune?keep_versions=1&keep_days=0";
    expect((await ask("POST", `${path}&dryrun=1`)).status).toBe(400);
    expect((await ask("POST", path, '{"dry_run":true}')).status).toBe(400);
    expect((await ask("POST", `${path}&dry_run=1`)).removed).toEqual([versions[2]]);
    expect(count(store, "posteriors")).toBe(16);

    vi.stubEnv("LITHOSCOPE_KEEP_DAYS", "0");
    onTestFinished(() => vi.unstubAllEnvs());
    expect((await ask("POST", "m/prune?keep_versions=1")).removed).toEqual([versions[2]]);
    expect(count(store, "posteriors")).toBe(12);
    expect(existsSync(`${store.stem(late.key)}.zarr`)).toBe(false);
    expect(() => late.stations()).toThrow(NotFoundError);
    expect(() => allPlanes(late)).toThrow(NotFoundError);
    expect(allPlanes(store.model("m@1"))).toEqual(expected);
  });

  test("a failed build leaves no posterior that nothing holds", async () => {
    const store = scratchStore();
    await load(store, square(3), { build: false });
    store.history.begin("m", "0".repeat(64));
    await load(store, square(3.1));
    expect(count(store, "posteriors")).toBe(4);
  });

  test("a removed model leaves nothing, and its successor serves its own numbers", async () => {
    const { store, ledger, jobs, ask } = service();
    const old = await load(store, square(3));
    await ask("GET", "m/stations/S0");
    const job = jobs.request("build", "m");
    expect(await ask("DELETE", "M")).toMatchObject({ status: 200, versions: [old] });
    expect([count(store, "posteriors"), readdirSync(join(store.directory, "volumes"))]).toEqual([0, []]);
    expect(ledger.get(job.id).state).toBe("cancelled");
    await load(store, square(3.5));
    expect((await ask("GET", "m@1/stations/S0")).mean[0]).toBe(3.5);
    expect((await ask("GET", `m@${old}/stations/S0`)).status).toBe(404);
  });
});

describe("backup", () => {
  const listing = (folder) => readdirSync(folder, { recursive: true }).sort();

  test("a replica serves it without writing, and follows each refresh", async () => {
    const [store, target] = [scratchStore(), scratchFolder()];
    await load(store, square(3));
    await backUp(store, target);
    const before = listing(target);
    const replica = Store.open(target, { readOnly: true });
    onTestFinished(() => replica.close());
    const first = replica.model("m");
    expect(allPlanes(first)).toEqual(allPlanes(store.model("m")));
    expect(listing(target)).toEqual(before);

    await buildModel(store, "m");
    expect((await backUp(store, target)).copied.versions).toBe(1);
    const inode = ({ volume }) => statSync(volume.path("vs", "mean", volume.plan.blocks[0])).ino;
    expect(replica.model("m").version).toMatch(/^2-/);
    expect(inode(replica.model("m"))).toBe(inode(first));
    expect(inode(first)).not.toBe(inode(store.model("m")));
    expect(first.stations()[0].load().profiles.vs.mean[0]).toBe(3);

    await pruneVersions(store, "m", { keepVersions: 0, keepDays: 0 });
    await backUp(store, target);
    expect(() => allPlanes(first)).toThrow(NotFoundError);
    expect(listing(join(target, "volumes"))).toEqual(listing(join(store.directory, "volumes")));
  });

  test("it survives a failure, and a prune while it copies", async () => {
    const [store, target] = [scratchStore(), scratchFolder()];
    const first = await load(store, square(3));
    await backUp(store, target);
    await load(store, square(3.1));
    const last = await load(store, square(3.2));
    const replica = Store.open(target, { readOnly: true });
    onTestFinished(() => replica.close());
    const sync = vi.spyOn(disk, "syncFolder").mockRejectedValueOnce(new Error("no space left"));
    onTestFinished(() => sync.mockRestore());
    await expect(backUp(store, target)).rejects.toThrow("no space left");
    expect(replica.model("m").version).toBe(first);
    sync.mockImplementationOnce(() => pruneVersions(store, "m", { keepVersions: 0, keepDays: 0 }));
    await backUp(store, target);
    expect(replica.versions("m").map(({ version }) => version)).toEqual([last]);
    expect(allPlanes(replica.model("m"))).toEqual(allPlanes(store.model("m")));
  });

  test("it overwrites nothing that exists only there", async () => {
    const [store, other, target] = [scratchStore(), scratchStore(), scratchFolder()];
    await load(store, square(3), { build: false });
    await expect(backUp(store, other.directory)).rejects.toThrow("is not a backup");
    await backUp(store, target);
    await expect(backUp(other, target)).rejects.toThrow("is a backup of");
    const restored = Store.open(target);
    await expect(backUp(store, target)).rejects.toThrow("open for writing");
    await load(restored, square(3.1), { build: false });
    restored.close();
    await expect(backUp(store, target)).rejects.toThrow("has been changed");
  });
});

describe("inbox", () => {
  const until = (check) => vi.waitFor(check, { interval: 10, timeout: 5000 });
  function inbox() {
    const { store, jobs, ledger } = service();
    const root = scratchFolder();
    mkdirSync(join(root, "m"));
    const start = () => {
      const running = startInbox(store, jobs, root, {
        pollMs: 5,
        settleMs: 20,
        patienceMs: 200,
        retryMs: 20,
      });
      onTestFinished(() => running.stop());
      return running;
    };
    const at = (...names) => join(root, "m", ...names);
    return { store, ledger, start, at };
  }

  test("good files are stored and bad ones set aside, and no name is overwritten", async () => {
    const { store, ledger, start, at } = inbox();
    start();
    writeFileSync(at("a.csv.part"), square(3));
    writeFileSync(at("bad.csv"), HEAD + rows("X", 1, 2, 3) + rows("Y", 1, 99, 3));
    for (const [vs, name] of [[3, "a.csv"], [3.5, "a.2.csv"]]) {
      writeFileSync(at("a.csv"), HEAD + rows("A", 1, 2, vs));
      await until(() =>
        expect([existsSync(at("a.csv")), readFileSync(at("done", name), "utf8")]).toEqual([
          false,
          HEAD + rows("A", 1, 2, vs),
        ])
      );
    }
    await until(() => expect(readdirSync(at()).sort()).toEqual(["a.csv.part", "done", "failed"]));
    expect(readFileSync(at("failed", "bad.csv.error.txt"), "utf8")).toMatch(/line 4.*99/);
    expect(working(store).map((station) => station.load().profiles.vs.mean[0])).toEqual([3.5]);
    expect(ledger.list()).toMatchObject([{ kind: "build", model: "m" }]);
  });

  test("a writer that pauses within a line is waited for", async () => {
    const { store, start, at } = inbox();
    writeFileSync(at("a.csv"), "station,lon,lat,depth,vs\nA,1,2,0,3\nA,1,2,40,4");
    start();
    await sleep(60);
    appendFileSync(at("a.csv"), ".5\n");
    await until(() => expect(working(store)[0].load().profiles.vs.mean[1]).toBe(4.5));
  });

  test("a file that grows after it was taken is read again, across a restart", async () => {
    const { store, start, at } = inbox();
    const file = openSync(at("a.csv"), "w");
    writeSync(file, HEAD + rows("A", 1, 2, 3));
    const first = start();
    await until(() => expect(existsSync(at("done", "a.csv"))).toBe(true));
    await first.stop();
    writeSync(file, rows("B", 2, 2, 3));
    closeSync(file);
    start();
    await until(() => expect(working(store)).toHaveLength(2));
  });

  test("a full disk is not blamed on the file", async () => {
    const { store, start, at } = inbox();
    const full = vi.spyOn(store.models, "putStations").mockImplementation(() => {
      throw new Error("database or disk is full");
    });
    writeFileSync(at("a.csv"), square(3));
    start();
    await until(() => expect(full.mock.calls.length).toBeGreaterThan(1));
    expect(readdirSync(at())).toEqual(["a.csv"]);
    full.mockRestore();
    await until(() => expect(readdirSync(at())).toEqual(["done"]));
    expect(working(store)).toHaveLength(4);
  });
});
