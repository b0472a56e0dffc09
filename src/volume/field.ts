import { LRUCache } from "lru-cache";
import { BLOCK_NODES, type Grid, type Window } from "../geo/grid.ts";
import { locateProbability } from "../posterior/knots.ts";
import { normalQuantile } from "../numerics/normal.ts";
import type { Statistic, Uncertainty } from "../posterior/statistics.ts";
import { FIRST_QUANTILE_PLANE, MEAN_PLANE, SD_PLANE } from "./block.ts";
import { hiddenJump } from "./hidden-jump.ts";
import { Planes } from "./plane-cache.ts";

export interface FieldSpec {
  grid: Grid;
  window: Window;
  /** Null when it has no depth. */
  depths: readonly number[] | null;
  shaped: boolean;
  positive: boolean;
  uncertainty: Uncertainty;
  /** Whether each node has depths of its own. */
  layered?: boolean;
  /** Whether the source can jump between two levels. */
  resampled?: boolean;
  /** Whether it is read from the nearest node and level, and never blended. */
  categorical?: boolean;
  /** The Moho that it follows between nodes. */
  moho?: Field;
}

/** One of the planes that `block.ts` lists; null for a block with no data. */
export type PlaneSource = (block: number, plane: number) => Float32Array | null;

/** One statistic of a field, with what is needed to read it between levels. */
export interface Reading {
  planes: Planes;
  /** The jump hidden below each level, when this statistic must widen across it. */
  jumps?: Planes;
  /** Of an end of the interval; absent for the sd. */
  probability?: number;
  floor: number;
}

/** A distribution at every node and level of a grid. */
export class Field {
  /** A field with no depth has one level, at 0. */
  readonly levels: Float64Array;
  readonly #planes: Planes[] = [];
  readonly #quantiles = new LRUCache<number, Planes>({ max: 32 });
  readonly #none: Planes;
  readonly #jumps: Planes;

  constructor(readonly spec: FieldSpec, private readonly source: PlaneSource) {
    this.levels = Float64Array.from(spec.depths ?? [0]);
    this.#none = new Planes(spec.grid.blockCount, () => null);
    this.#jumps = new Planes(spec.grid.blockCount, (block) => {
      const means = this.plane(MEAN_PLANE).get(block);
      if (!means) return null;
      const jumps = new Float32Array(means.length);
      for (let at = 0; at + BLOCK_NODES < means.length; at++) {
        if (!Number.isNaN(means[at]!)) {
          jumps[at] = hiddenJump(means, at % BLOCK_NODES, BLOCK_NODES, this.levels, at / BLOCK_NODES | 0);
        }
      }
      return jumps;
    });
  }

  /** `level` is the probability inside the interval. */
  statistic(name: Statistic, level: number): Reading {
    const { uncertainty, resampled, positive } = this.spec;
    const floor = positive ? 0 : -Infinity;
    // A value with no stated error has no interval, not one of zero width.
    if (name === "mean" || name === "median" && uncertainty === "none") {
      return { planes: this.plane(MEAN_PLANE), floor };
    }
    if (uncertainty === "none") return { planes: this.#none, floor };
    if (name === "median") return { planes: this.quantile(0.5), floor };
    const jumps = resampled ? this.#jumps : undefined;
    if (name === "sd") return { planes: this.plane(SD_PLANE), jumps, floor };
    const probability = name === "lower" ? (1 - level) / 2 : (1 + level) / 2;
    return { planes: this.quantile(probability), jumps, probability, floor };
  }

  plane(index: number): Planes {
    return this.#planes[index] ??= new Planes(
      this.spec.grid.blockCount,
      (block) => this.source(block, index),
    );
  }

  quantile(p: number): Planes {
    let planes = this.#quantiles.get(p);
    if (!planes) this.#quantiles.set(p, planes = this.#quantile(p));
    return planes;
  }

  #quantile(p: number): Planes {
    if (!this.spec.shaped) {
      return p === 0.5 ? this.plane(MEAN_PLANE) : this.#combine(MEAN_PLANE, 1, SD_PLANE, normalQuantile(p));
    }
    const { knot, fraction } = locateProbability(p);
    const below = FIRST_QUANTILE_PLANE + knot;
    return fraction === 0 ? this.plane(below) : this.#combine(below, 1 - fraction, below + 1, fraction);
  }

  #combine(first: number, firstWeight: number, second: number, secondWeight: number): Planes {
    const floor = this.spec.positive ? 0 : -Infinity;
    return new Planes(this.spec.grid.blockCount, (block) => {
      const [a, b] = [this.plane(first).get(block), this.plane(second).get(block)];
      if (!a || !b) return null;
      const sum = new Float32Array(a.length);
      for (let i = 0; i < a.length; i++) sum[i] = Math.max(floor, firstWeight * a[i]! + secondWeight * b[i]!);
      return sum;
    });
  }
}
