import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { eventually } from "../jobs/rig.ts";
import { scratchFolder, scratchStore } from "../store/scratch-store.ts";
import { startServer, TOKEN } from "./server-process.ts";

const table = (lon) => `lon,lat,depth,vs\n${lon},40,0,3\n${lon},40,40,4\n`;

function holdLock(directory) {
  const other = new DatabaseSync(join(directory, "lithoscope.db"));
  onTestFinished(() => other.close());
  other.exec("PRAGMA busy_timeout = 5000; BEGIN IMMEDIATE");
  return () => other.exec("COMMIT");
}

test("reads are answered while writes, a build and the inbox wait for another process", async () => {
  const [directory, inbox] = [scratchFolder(), scratchFolder()];
  const server = await startServer(directory, ["--inbox", inbox]);
  const stations = async () => (await server.json("/v1/models/m")).stationCount;
  await server.put("/v1/models/m/stations/A", table(-110));
  await eventually(async () => expect(await stations()).toBe(1));
  await server.put("/v1/models/m/stations/B", table(-111));

  const release = holdLock(directory);
  mkdirSync(join(inbox, "m"));
  writeFileSync(join(inbox, "m", "C.csv"), table(-112));
  const send = (method, path) =>
    fetch(server.url + path, { method, headers: { authorization: `Bearer ${TOKEN}` } });
  const writes = [
    server.put("/v1/models/m/stations/D", table(-113)),
    send("PUT", "/v1/models/m/versions/1/pin"),
    send("POST", "/v1/models/m/prune"),
    send("DELETE", "/v1/models/m/stations/absent"),
    send("DELETE", "/v1/jobs/999"),
  ];
  // Longer than the inbox lets a file settle. A blocked server would not answer until the release below.
  for (let i = 0; i < 14; i++, await sleep(250)) {
    expect((await server.json("/v1/models/m/point?lon=-110&lat=40&depth=20")).mean).toBeCloseTo(3.5, 2);
  }
  expect(await Promise.race([...writes, "waiting"])).toBe("waiting");
  release();
  expect((await Promise.all(writes)).map(({ status }) => status)).toEqual([202, 200, 200, 404, 404]);
  await eventually(async () => expect(await stations()).toBe(4));
  expect(server.log.filter((line) => line.includes('"level":"error"'))).toEqual([]);
});

test("waiting writes keep their order, and one that gives up changes nothing", async () => {
  const { database, directory } = scratchStore();
  expect(database.get("PRAGMA fullfsync").fullfsync).toBe(1);
  const [release, done] = [holdLock(directory), []];
  const first = database.whenFree(() => done.push("first"));
  await expect(database.whenFree(() => done.push("hasty"), 30)).rejects.toThrow("another process");
  release();
  await Promise.all([database.whenFree(() => done.push("second")), first]);
  expect(done).toEqual(["first", "second"]);
});
