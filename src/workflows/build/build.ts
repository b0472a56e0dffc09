import { createHash } from "node:crypto";
import software from "../../../package.json" with { type: "json" };
import { InputError } from "../../errors.ts";
import { usedStations } from "../../posterior/summary.ts";
import type { Manifest } from "../../query/model-source.ts";
import { versionName } from "../../store/history.ts";
import type { Store } from "../../store/store.ts";
import { VolumeWriter } from "../../store/volume-writer.ts";
import { planGridFor } from "../../volume/plan.ts";
import { type BuildOptions, fromGrid, fromStations, type Snapshot } from "./source.ts";
import { changeCaveats } from "./caveats.ts";
import { changeSettings } from "./settings.ts";
import type { NodeCounts } from "./write-block.ts";

export interface BuildResult {
  model: string;
  version: string;
  stationCount: number;
  /** False when the current version was kept. */
  published: boolean;
  nodes: NodeCounts;
  warnings: string[];
}

/** Builds and publishes a version. If it fails at any point, the current one stays in service. */
export async function buildModel(
  store: Store,
  ref: string,
  options: BuildOptions = {},
): Promise<BuildResult> {
  const { id } = store.models.get(ref);
  return await store.withLock(id, async () => {
    options.signal?.throwIfAborted();
    const snapshot = store.database.transaction(() => takeSnapshot(store, id, options));
    const { key, isNew, stations } = snapshot;
    const result = { model: id, version: versionName(key), stationCount: stations.length, published: isNew };
    if (!isNew) return { ...result, nodes: { computed: 0, reused: 0 }, warnings: [] };
    try {
      return { ...result, ...await buildVersion(store, snapshot, options) };
    } catch (error) {
      // If this fails too, the next build removes them.
      await store.removeRemains(id).catch(() => {});
      throw error;
    }
  });
}

function takeSnapshot(store: Store, id: string, options: BuildOptions): Snapshot {
  const before = store.models.get(id).facts;
  const facts = {
    ...before,
    ...changeCaveats(before, options.caveats),
    settings: changeSettings(before.settings, options.settings, before.isGrid),
  };
  const stations = store.posteriors.ofModel(id, facts.units);
  const grid = store.posteriors.gridOf(id);
  if (stations.length === 0 && !grid) {
    throw new InputError(`${id} has no stations to build from`, { parameter: "model" });
  }
  const used = usedStations(stations, facts.settings);
  if (used.length === 0 && !grid) {
    throw new InputError(
      `no station of ${id} converged, so there is nothing to build from. Invert them with a higher ` +
        "sampler.max_steps, or build with --unconverged include",
      { parameter: "model" },
    );
  }
  if (JSON.stringify(facts) !== JSON.stringify(before)) {
    // Settings that cannot be built are not remembered.
    if (!grid) planGridFor(used, facts.settings);
    store.models.setFacts(id, facts);
  }
  const { revision } = store.models.get(id);
  const inputs = [id, facts, software.version, grid ?? stations.map(({ hash }) => hash)];
  const digest = createHash("sha256").update(JSON.stringify(inputs)).digest("hex");
  const current = store.history.current(id);
  const isNew = !(options.onlyIfChanged && current?.digest === digest);
  if (!isNew) store.models.markBuilt(id, revision);
  return { key: isNew ? store.history.begin(id, digest) : current!, isNew, facts, revision, stations, grid };
}

async function buildVersion(
  store: Store,
  snapshot: Snapshot,
  options: BuildOptions,
): Promise<Pick<BuildResult, "nodes" | "warnings">> {
  const { key, facts, revision, stations } = snapshot;
  const { plan, warnings, memo, write } = (snapshot.grid ? fromGrid : fromStations)(store, snapshot, options);
  const manifest: Manifest = {
    ...facts,
    createdAt: new Date().toISOString(),
    software: software.version,
    stationCount: stations.length,
    plan,
  };
  const writer = new VolumeWriter(store.stem(key), manifest, snapshot.grid ? new Float64Array() : undefined);
  try {
    store.raiseFormat();
    await writer.start(key);
    const nodes = await write(manifest, writer);
    await writer.finish(memo.toBytes());
    options.signal?.throwIfAborted();
    store.database.transaction(() => {
      store.history.publish(key, manifest);
      store.models.markBuilt(key.model, revision);
    });
    store.refresh();
    return { nodes, warnings };
  } finally {
    await writer.settle();
  }
}
