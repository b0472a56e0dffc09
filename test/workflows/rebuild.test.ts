import { statSync } from "node:fs";
import { Buffer } from "node:buffer";
import { expect, test } from "vitest";
import { syntheticStations } from "../../src/workflows/demo/stations.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { storeStations } from "../../src/workflows/import/stations.ts";
import { thin } from "../../src/posterior/thin.ts";
import { allPlanes, scratchStore } from "../store/scratch-store.ts";

// Long and narrow, so that most of it is out of reach of a change at one end.
const set = syntheticStations({ region: [-120, 38, -92, 41] });
set.stations = set.stations.map((station) => thin(station, 12)).sort((a, b) => a.lon - b.lon);
const [first] = set.stations;
const slower = {
  ...first,
  profiles: { vs: { ...first.profiles.vs, value: first.profiles.vs.value.map((vs) => vs - 0.05) } },
};
const put = (store, ...stations) =>
  storeStations(store, "m", { ...set, stations }, { settings: { step: 0.5 } });

function expectSameNumbers(a, b) {
  expect(a.manifest.plan).toEqual(b.manifest.plan);
  const planes = allPlanes(b);
  expect(allPlanes(a).filter((plane, i) => Buffer.compare(plane, planes[i]) !== 0)).toHaveLength(0);
}

test("rebuilds compute only what a change reaches, share the rest, and equal a full build bit for bit", async () => {
  const store = scratchStore();
  put(store, ...set.stations);
  await buildModel(store, "m");
  const changes = {
    replaced: () => put(store, slower),
    "added outside the grid, added on another, and removed"() {
      put(store, { ...first, id: "west", lon: first.lon - 0.7 }, { ...slower, id: "twin" });
      store.models.removeStation("m", set.stations[3].id);
    },
  };
  for (const [name, change] of Object.entries(changes)) {
    const before = store.model("m");
    change();
    const { nodes, version } = await buildModel(store, "m");
    const after = store.model(`m@${version}`);
    if (name === "replaced") {
      expect(nodes.computed).toBeGreaterThan(0);
      expect(nodes.computed).toBeLessThan(nodes.reused / 2);
      const farthest = (model) =>
        statSync(model.volume.path("vs", "quantiles", model.manifest.plan.blocks.at(-1))).ino;
      expect(farthest(after)).toBe(farthest(before));
    }
    expect((await buildModel(store, "m", { full: true })).nodes.reused).toBe(0);
    expectSameNumbers(after, store.model("m"));
  }
});

test("the order of arrival changes neither the numbers nor the version's name", async () => {
  const some = set.stations.slice(0, 30);
  const [together, apart] = [scratchStore(), scratchStore()];
  put(together, ...some);
  for (const station of some.toReversed()) put(apart, station);
  const [a, b] = [await buildModel(together, "m"), await buildModel(apart, "m")];
  expect(a.version).toBe(b.version);
  expectSameNumbers(together.model("m"), apart.model("m"));
});

test("two threads give the numbers of one", async () => {
  const store = scratchStore();
  put(store, ...set.stations);
  await buildModel(store, "m", { threads: 1 });
  // Slow blocks make the build look long enough to start another thread, and give that thread time to start.
  const onProgress = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 900);
  let reports = 0;
  await buildModel(store, "m", {
    threads: 2,
    full: true,
    onProgress: (stage) => stage === "Interpolating" && ++reports && onProgress(),
  });
  expect(reports).toBeLessThan(store.model("m").manifest.plan.blocks.length);
  expectSameNumbers(store.model("m@1"), store.model("m@2"));
});
