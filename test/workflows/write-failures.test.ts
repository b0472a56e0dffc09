import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importStations, storeStations } from "../../src/workflows/import/stations.ts";
import { queryPoint } from "../../src/query/point.ts";
import { Database } from "../../src/store/database.ts";
import { disk } from "../../src/store/disk.ts";
import { Store } from "../../src/store/store.ts";
import { station } from "../routes/served-models.ts";
import { allPlanes, scratchFolder, scratchStore } from "../store/scratch-store.ts";

afterEach(() => vi.restoreAllMocks());

const bare = (id, lon, vs) => ({ ...station(id, lon, 2, () => vs), surfaces: {} });
const setOf = (...stations) => ({ stations, units: { vs: "km/s" }, warnings: [] });
const OLD = setOf(bare("A", 2, 3), bare("B", 2.5, 3));
const NEW = setOf(bare("A", 2, 4), bare("C", 3, 4));
const vsAtA = (store) => queryPoint(store.model("m"), { lon: 2, lat: 2, depth: 10 }).mean;

/** Makes write number `at` fail, and with `stays`, every later one too. A failing file is left half-written. */
function failWrite(at, stays) {
  let count = 0;
  const isDue = () => ++count === at || stays && count > at;
  const full = () => Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
  for (const name of Object.keys(disk)) {
    const real = disk[name];
    vi.spyOn(disk, name).mockImplementation((path, bytes) => {
      if (!isDue()) return real(path, bytes);
      if (name === "write") writeFileSync(path, bytes.slice(0, bytes.length >> 1));
      return Promise.reject(full());
    });
  }
  const { run } = Database.prototype;
  vi.spyOn(Database.prototype, "run").mockImplementation(function (...parts) {
    if (isDue()) throw full();
    return run.apply(this, parts);
  });
  return { struck: () => count >= at };
}

test.each([["one write fails", false], ["the disk fills", true]])(
  "when %s, at each write of an upload, build and publish in turn, nothing is lost or half-served",
  async (_, stays) => {
    const template = scratchFolder();
    const prepared = Store.open(template, { create: true });
    await importStations(prepared, "m", OLD, { settings: { step: 0.5 } });
    prepared.close();

    const outcomes = new Set();
    for (let at = 1;; at++) {
      const folder = scratchFolder();
      cpSync(template, folder, { recursive: true });
      let store = Store.open(folder);
      const failure = failWrite(at, stays);
      let [acknowledged, published] = [false, false];
      try {
        storeStations(store, "m", NEW);
        acknowledged = true;
        await buildModel(store, "m");
        published = true;
      } catch (error) {
        expect(error.code, `write ${at}`).toBe("ENOSPC");
      }
      vi.restoreAllMocks();
      store.close();

      store = Store.open(folder);
      expect(store.models.stationCount("m"), `write ${at}`).toBe(acknowledged ? 3 : 2);
      expect(allPlanes(store.model("m")).length).toBeGreaterThan(0);
      expect([vsAtA(store), store.model("m").stations().length]).toEqual(published ? [4, 3] : [3, 2]);
      expect(store.models.owedBuilds()).toHaveLength(acknowledged && !published ? 1 : 0);

      await buildModel(store, "m", { onlyIfChanged: true });
      expect(vsAtA(store)).toBe(acknowledged ? 4 : 3);
      expect(readdirSync(join(folder, "volumes", "m"))).toHaveLength(3 * store.versions("m").length);
      store.close();
      outcomes.add(`${acknowledged} ${published}`);
      if (!failure.struck()) break;
    }
    expect(outcomes.size).toBe(3);
  },
);

test("when SQLite itself runs out of room, the upload is refused whole, and works once there is room", async () => {
  const store = scratchStore();
  await importStations(store, "m", OLD);
  const many = setOf(...Array.from({ length: 300 }, (_, i) => bare(`N${i}`, 3 + i / 100, 3 + i / 1000)));
  const { page_count: pages } = store.database.get("PRAGMA page_count");
  store.database.get(`PRAGMA max_page_count = ${pages + 2}`);
  expect(() => storeStations(store, "m", many)).toThrow(/full/);
  expect([store.models.stationCount("m"), vsAtA(store)]).toEqual([2, 3]);
  store.database.get("PRAGMA max_page_count = 1000000");
  expect(storeStations(store, "m", many).stationCount).toBe(302);
});
