import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { BLOCK_NODES, Grid } from "../geo/grid.ts";
import { KNOTS } from "../posterior/knots.ts";
import { FIRST_QUANTILE_PLANE } from "../volume/block.ts";
import type { Plan } from "../volume/plan.ts";
import { fromBlosc } from "./zarr-blosc.ts";
import { chunkPath, type Part, partsOf } from "./zarr-metadata.ts";
import { readShardChunk } from "./zarr-shard.ts";
import { decompress } from "./zstd.ts";

/** The files of one version's volume. `stem` is their path without an extension. */
export class VolumeReader {
  readonly grid: Grid;
  /** From a block to its place in `plan.blocks`. */
  readonly #rank: Map<number, number>;
  #fingerprints?: Float64Array;

  constructor(private readonly stem: string, readonly plan: Plan) {
    this.grid = new Grid(plan.grid);
    this.#rank = new Map(plan.blocks.map((block, i) => [block, i]));
  }

  has(block: number): boolean {
    return this.#rank.has(block);
  }

  path(name: string, part: Part, block: number): string {
    return join(`${this.stem}.zarr`, chunkPath(name, this.plan.layers[name]!, part, this.grid, block));
  }

  /** Every block of the plan has its files, so one that is missing is damage, not an absence of data. */
  plane(name: string, block: number, plane: number): Float32Array | null {
    if (!this.has(block)) return null;
    const layer = this.plan.layers[name]!;
    const part = partsOf(layer)[Math.min(plane, FIRST_QUANTILE_PLANE)]!;
    const path = this.path(name, part, block);
    const length = BLOCK_NODES * (layer.nodeLevels ?? layer.depths?.length ?? 1);
    try {
      const stored = part !== "quantiles"
        ? readFileSync(path)
        : readShardChunk(path, plane - FIRST_QUANTILE_PLANE, KNOTS);
      if (layer.rounded) {
        const words = new Int32Array(length);
        fromBlosc(stored, words, length / BLOCK_NODES);
        return new Float32Array(words.buffer);
      }
      const bytes = decompress(stored, 4 * length);
      if (bytes.length !== 4 * length) throw new Error(`it holds ${bytes.length} bytes, not ${4 * length}`);
      return new Float32Array(bytes.buffer, 0, length);
    } catch (cause) {
      throw new Error(`${path} cannot be read: ${(cause as Error).message}`, { cause });
    }
  }

  /** Throws unless every file is there. It does not read the blocks. */
  checkFiles(): void {
    for (const [name, layer] of Object.entries(this.plan.layers)) {
      this.fingerprints(name, this.plan.blocks[0]!);
      for (const block of this.plan.blocks) {
        for (const part of partsOf(layer)) statSync(this.path(name, part, block));
      }
    }
  }

  /** The bytes of the build's `FitMemo`. */
  fits(): Uint8Array {
    return decompress(readFileSync(`${this.stem}.fits`));
  }

  /** What each node of a block rests on, as `Layer.fingerprint` gives it. */
  fingerprints(name: string, block: number): Float64Array {
    this.#fingerprints ??= new Float64Array(
      new Uint8Array(decompress(readFileSync(`${this.stem}.nodes`))).buffer,
    );
    // A published grid lists none, since all its nodes rest on the same thing.
    if (this.#fingerprints.length === 0) {
      return new Float64Array(BLOCK_NODES).fill(this.plan.layers[name]!.key);
    }
    const at = BLOCK_NODES *
      (Object.keys(this.plan.layers).indexOf(name) * this.#rank.size + this.#rank.get(block)!);
    return this.#fingerprints.subarray(at, at + BLOCK_NODES);
  }
}
