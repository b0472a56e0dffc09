/** Shares the blocks of a volume among threads. */
import { Grid } from "../../geo/grid.ts";
import { usedStations } from "../../posterior/summary.ts";
import type { Manifest } from "../../query/model-source.ts";
import type { VersionKey } from "../../store/history.ts";
import type { Store } from "../../store/store.ts";
import { VolumeWriter } from "../../store/volume-writer.ts";
import type { Layer } from "../../volume/layer.ts";
import { plannedLayers } from "../../volume/plan.ts";
import { runInThread } from "../../jobs/thread.ts";
import { type BlockWork, type NodeCounts, writeBlock } from "./write-block.ts";

/** What every thread is told. The typed arrays are in shared memory. */
export interface VolumeOrder {
  key: VersionKey;
  manifest: Manifest;
  /** A version whose nodes are kept wherever nothing that they rest on has changed. */
  earlier?: VersionKey;
  fingerprints: Float64Array;
  /** 1 for each of the plan's blocks that a thread has taken. */
  taken: Int32Array;
}

export interface VolumeOptions {
  threads: number;
  onProgress?(done: number, total: number): void;
  signal?: AbortSignal;
}

/** Another thread takes about a second to get up to speed, so it is started only for this much more work. */
const WORTH_A_THREAD_MS = 4000;
const TRIAL_MS = 300;

export async function writeVolume(
  store: Store,
  version: Pick<VolumeOrder, "key" | "manifest" | "earlier">,
  layers: Map<string, Layer>,
  writer: VolumeWriter,
  { threads, onProgress, signal }: VolumeOptions,
): Promise<NodeCounts> {
  const total = version.manifest.plan.blocks.length;
  const taken = new Int32Array(new SharedArrayBuffer(4 * total));
  const order: VolumeOrder = { ...version, fingerprints: writer.allFingerprints, taken };
  const others: Promise<NodeCounts>[] = [];
  const start = performance.now();
  try {
    const own = await writeBlocks(blockWork(store, order, layers, writer), taken, 0, (counts) => {
      signal?.throwIfAborted();
      const done = taken.reduce((sum, flag) => sum + flag, 0);
      onProgress?.(done, total);
      const elapsed = performance.now() - start;
      const isLong = elapsed > TRIAL_MS && elapsed * (total - done) / done > WORTH_A_THREAD_MS;
      if (!isLong || counts.reused > counts.computed) return;
      for (let thread = others.length + 1; thread < threads; thread++) {
        const first = Math.floor(done + (total - done) * thread / threads);
        const other = runInThread(import.meta.url, helpWrite, { order, first }, { store });
        other.catch(() => taken.fill(1));
        others.push(other);
      }
    });
    return (await Promise.all(others)).reduce(
      (sum, { computed, reused }) => ({ computed: sum.computed + computed, reused: sum.reused + reused }),
      own,
    );
  } finally {
    taken.fill(1);
    await Promise.allSettled(others);
  }
}

/** The work of each further thread. */
export async function helpWrite(
  { order, first }: { order: VolumeOrder; first: number },
  { store }: { store: Store },
): Promise<NodeCounts> {
  const { key, manifest, fingerprints, taken } = order;
  const layers = plannedLayers(
    usedStations(store.posteriors.ofVersion(key.row, manifest.units), manifest.settings),
    manifest.settings,
    manifest.plan,
  );
  const writer = new VolumeWriter(store.stem(key), manifest, fingerprints);
  try {
    const counts = await writeBlocks(blockWork(store, order, layers, writer), taken, first);
    await writer.flush();
    return counts;
  } finally {
    await writer.settle();
  }
}

function blockWork(
  store: Store,
  order: VolumeOrder,
  layers: Map<string, Layer>,
  writer: VolumeWriter,
): BlockWork {
  const { plan } = order.manifest;
  return {
    plan,
    grid: new Grid(plan.grid),
    layers,
    writer,
    earlier: order.earlier && store.version(order.earlier).volume,
  };
}

/** Each thread starts at its own place and takes neighbouring blocks, which share their stations. */
async function writeBlocks(
  work: BlockWork,
  taken: Int32Array,
  first: number,
  afterEach?: (counts: NodeCounts) => void,
): Promise<NodeCounts> {
  const counts = { computed: 0, reused: 0 };
  for (let step = 0; step < taken.length; step++) {
    const rank = (first + step) % taken.length;
    if (Atomics.exchange(taken, rank, 1) === 1) continue;
    for (const name of work.layers.keys()) await writeBlock(work, name, work.plan.blocks[rank]!, counts);
    afterEach?.(counts);
  }
  return counts;
}
