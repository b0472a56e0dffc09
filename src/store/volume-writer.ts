import { dirname, join } from "node:path";
import { BLOCK_NODES, Grid } from "../geo/grid.ts";
import type { Manifest } from "../query/model-source.ts";
import { FIRST_QUANTILE_PLANE } from "../volume/block.ts";
import { disk } from "./disk.ts";
import { type VersionKey, versionName } from "./history.ts";
import type { VolumeReader } from "./volume-reader.ts";
import { toBlosc } from "./zarr-blosc.ts";
import { chunkPath, metadataFiles, type Part, partsOf } from "./zarr-metadata.ts";
import { joinShard } from "./zarr-shard.ts";
import { bytesOf, compress } from "./zstd.ts";

/** Files are flushed while the next blocks are computed, this many at a time. */
const IN_FLIGHT = 24;

/** Writes the files of a version that is not yet published. `stem` is their path without an extension. */
export class VolumeWriter {
  readonly #grid: Grid;
  /** In shared memory, so that the writers of several threads can fill it. */
  readonly allFingerprints: Float64Array;
  readonly #rank: Map<number, number>;
  readonly #pending: Promise<void>[] = [];
  #folders: string[] = [];

  constructor(
    private readonly stem: string,
    private readonly manifest: Manifest,
    fingerprints?: Float64Array,
  ) {
    const { grid, blocks, layers } = manifest.plan;
    this.#grid = new Grid(grid);
    this.#rank = new Map(blocks.map((block, i) => [block, i]));
    this.allFingerprints = fingerprints ??
      new Float64Array(new SharedArrayBuffer(8 * Object.keys(layers).length * blocks.length * BLOCK_NODES));
  }

  async start(key: VersionKey): Promise<void> {
    const files = [...metadataFiles(key.model, versionName(key), this.manifest)]
      .map(([path, bytes]) => [join(`${this.stem}.zarr`, path), bytes] as const);
    this.#folders = [...new Set(files.map(([path]) => dirname(path)))];
    for (const folder of this.#folders) await disk.makeFolder(folder);
    for (const [path, bytes] of files) await this.#queue(disk.write(path, bytes));
  }

  /** To be filled by the builder. */
  fingerprints(name: string, block: number): Float64Array {
    const layer = Object.keys(this.manifest.plan.layers).indexOf(name);
    const at = BLOCK_NODES * (layer * this.#rank.size + this.#rank.get(block)!);
    return this.allFingerprints.subarray(at, at + BLOCK_NODES);
  }

  async write(name: string, block: number, planes: Float32Array[]): Promise<void> {
    const layer = this.manifest.plan.layers[name]!;
    const chunks = planes.map((plane) =>
      layer.rounded
        ? toBlosc(new Int32Array(plane.buffer, plane.byteOffset, plane.length), plane.length / BLOCK_NODES)
        : compress(bytesOf(plane))
    );
    for (const [i, part] of partsOf(layer).entries()) {
      const bytes = part === "quantiles" ? joinShard(chunks.slice(FIRST_QUANTILE_PLANE)) : chunks[i]!;
      await this.#queue(disk.write(this.#path(name, part, block), bytes));
    }
  }

  /** Takes a block unchanged from another version, without a second copy on the disk. */
  async share(name: string, block: number, from: VolumeReader, fromBlock: number): Promise<void> {
    for (const part of partsOf(this.manifest.plan.layers[name]!)) {
      await this.#queue(disk.share(from.path(name, part, fromBlock), this.#path(name, part, block)));
    }
  }

  /** When this returns, the whole volume would survive a power cut. */
  async finish(fits: Uint8Array): Promise<void> {
    await this.#queue(disk.write(`${this.stem}.fits`, compress(fits)));
    await this.#queue(disk.write(`${this.stem}.nodes`, compress(bytesOf(this.allFingerprints.slice()))));
    await this.flush();
    const volumes = dirname(dirname(this.stem));
    const folders = [...this.#folders, dirname(this.stem), volumes, dirname(volumes)];
    for (const folder of folders) await this.#queue(disk.syncFolder(folder));
    await this.flush();
  }

  async flush(): Promise<void> {
    await Promise.all(this.#pending);
  }

  /** Waits for the writes under way, whatever becomes of them. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.#pending);
  }

  #path(name: string, part: Part, block: number): string {
    return join(
      `${this.stem}.zarr`,
      chunkPath(name, this.manifest.plan.layers[name]!, part, this.#grid, block),
    );
  }

  async #queue(write: Promise<void>): Promise<void> {
    // Its failure is raised when its turn comes.
    write.catch(() => {});
    this.#pending.push(write);
    if (this.#pending.length > IN_FLIGHT) await this.#pending.shift();
  }
}
