/** The two things that a volume can be built from. */
import type { OnProgress } from "../../jobs/progress.ts";
import { isNeverNegative } from "../../posterior/sign.ts";
import { type StationRecord, usedStations } from "../../posterior/summary.ts";
import type { Manifest, ModelFacts } from "../../query/model-source.ts";
import type { VersionKey } from "../../store/history.ts";
import type { Store } from "../../store/store.ts";
import type { VolumeWriter } from "../../store/volume-writer.ts";
import { Fingerprint } from "../../volume/fingerprint.ts";
import { FitMemo } from "../../volume/fit-memo.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { planOfGrid } from "../../volume/grid-plan.ts";
import { type Plan, planVolume } from "../../volume/plan.ts";
import type { SettingsChange } from "./settings.ts";
import type { NodeCounts } from "./write-block.ts";
import { writeGrid } from "./write-grid.ts";
import { writeVolume } from "./write-volume.ts";

export interface BuildOptions {
  settings?: SettingsChange;
  /** They replace the model's. */
  caveats?: readonly string[];
  /** Keeps the current version if it was built from the same stations, facts and software. */
  onlyIfChanged?: boolean;
  /** Computes every node afresh. The numbers are the same, so this is only for repairs and comparisons. */
  full?: boolean;
  /** The most to use. Default: one for each core, up to eight. */
  threads?: number;
  onProgress?: OnProgress;
  signal?: AbortSignal;
  /** A stored grid that is in memory already, so that the build need not read a second copy. */
  heldGrid?: { hash: string; grid: GridModel };
}

/** A model as a build found it. */
export interface Snapshot {
  key: VersionKey;
  isNew: boolean;
  facts: ModelFacts;
  revision: number;
  stations: StationRecord[];
  /** The hash of the published grid, for a model that is one. */
  grid?: string;
}

export interface BuildSource {
  plan: Plan;
  warnings: string[];
  memo: FitMemo;
  write(manifest: Manifest, writer: VolumeWriter): Promise<NodeCounts>;
}

export function fromStations(
  store: Store,
  { key, facts, stations }: Snapshot,
  options: BuildOptions,
): BuildSource {
  const { full, threads = Math.min(8, navigator.hardwareConcurrency), onProgress, signal } = options;
  onProgress?.("Fitting variograms", 0, 1);
  const [earlier, memo] = (!full && reusable(store, key.model)) || [undefined, new FitMemo()];
  const used = usedStations(stations, facts.settings);
  const { plan, layers, warnings } = planVolume(
    used,
    facts.settings,
    (name) => isNeverNegative(name, facts),
    memo,
  );
  const flagged = stations.filter(({ inversion }) => inversion?.converged === false).map(({ id }) => id);
  if (flagged.length > 0) {
    const fate = used.length < stations.length ? "left out of the volume" : "in the volume all the same";
    const names = flagged.slice(0, 5).join(", ") + (flagged.length > 5 ? "..." : "");
    warnings.push(
      `${flagged.length} of ${stations.length} stations did not converge, and are ${fate}: ${names}`,
    );
  }
  const writing = {
    threads,
    signal,
    onProgress: (done: number, total: number) => onProgress?.("Interpolating", done, total),
  };
  return {
    plan,
    warnings,
    memo,
    write: (manifest, writer) => writeVolume(store, { key, manifest, earlier }, layers, writer, writing),
  };
}

export function fromGrid(
  store: Store,
  { facts, grid }: Snapshot,
  { onProgress, signal, heldGrid }: BuildOptions,
): BuildSource {
  const model = heldGrid && heldGrid.hash === grid
    ? heldGrid.grid
    : store.posteriors.read<GridModel>(grid!).posterior;
  const plan = planOfGrid(model, (name) => isNeverNegative(name, facts), new Fingerprint().text(grid!).value);
  const writing = {
    signal,
    onProgress: (done: number, total: number) => onProgress?.("Writing the volume", done, total),
  };
  return {
    plan,
    warnings: [],
    memo: new FitMemo(),
    write: (_, writer) => writeGrid(model, plan, writer, writing),
  };
}

/** The current version, unless what a rebuild needs of it is damaged: that must not stop the build that repairs it. */
function reusable(store: Store, id: string): [VersionKey, FitMemo] | undefined {
  const current = store.history.current(id);
  if (!current) return undefined;
  const { volume } = store.version(current);
  try {
    volume.checkFiles();
    return [current, new FitMemo(volume.fits())];
  } catch {
    return undefined;
  }
}
