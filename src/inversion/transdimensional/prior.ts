/** Which quantities vary, which of them share their cells, and within what ranges (Gao 2019, section 2.2.3). */
import type { Random } from "../../numerics/random.ts";
import { type DataSet, isCurve } from "../data-sets.ts";
import { type Range, toRange } from "../options.ts";
import { cutDensity, drawCuts, middleOf, type Model } from "./cells.ts";
import { type Marginal, uniform, usualVs } from "./marginals.ts";
import type { PriorOptions } from "./options.ts";

/** Vp/Vs is sampled as a share of its range, because the range depends on Vs. */
export type FieldName = "vs" | "vpvsShare" | "density" | "xi" | "sedimentVs" | "sedimentVpvsShare" | "delay";

export interface Field {
  name: FieldName;
  partition: number;
  marginal: Marginal;
  /** For a value that half of all cells lack: what they have in its place. */
  neutral?: number;
}

export interface Partition {
  cells: Range;
  fields: number[];
}

/** Under this much water the crust is oceanic, and the usual speeds come this many times sooner. */
const OCEAN_KM = 2, OCEAN_HASTE = 3;
const LAYERS: Range = [2, 20], OTHER_CELLS: Range = [1, 6];
const VPVS: Range = [1.6, 1.9], XI: Range = [0.8, 1.25], TIED_VS: Range = [0.2, 3];

/** A trough of the autocorrelation gives the delay only roughly, since other pulses overlap it. */
const TIE_ERROR = 0.25;

export class VoronoiPrior {
  /** Vs is the first field, and its cells are the first partition. */
  readonly fields: Field[] = [];
  readonly partitions: Partition[] = [];
  readonly bottomKm: number;
  readonly vpvs: Range;
  /** Whether the data hold a receiver function, and an H-kappa pick. */
  readonly hasTraces: boolean;
  readonly needsMoho: boolean;
  /** The two-way S time of a tied sediment layer, and the ray that it was measured on. */
  readonly tie?: { delay: number; rayParameter: number };

  constructor(readonly options: PriorOptions, sets: DataSet[]) {
    const longest = Math.max(0, ...sets.flatMap((set) => isCurve(set) ? set.x : []));
    this.hasTraces = sets.some(({ kind }) => kind === "rf");
    this.needsMoho = sets.some(({ kind }) => kind === "hk");
    this.bottomKm = options.max_depth ?? Math.min(Math.max(10 * Math.ceil(0.3 * longest), 100), 300);
    this.vpvs = toRange(options.vpvs ?? VPVS);
    const hasVpvs = this.vpvs[1] > this.vpvs[0];
    const layers = this.#partition(toRange(options.layers ?? LAYERS));
    const beside = (): number => options.scheme === "independent" ? this.#partition(OTHER_CELLS) : layers;
    const reachKm = this.bottomKm * (options.water_depth > OCEAN_KM ? OCEAN_HASTE : 1);
    this.#field("vs", layers, options.vs ? uniform(options.vs) : usualVs((place) => reachKm * place * place));
    if (hasVpvs) this.#field("vpvsShare", beside(), uniform([0, 1]));
    if (options.density) this.#field("density", beside(), uniform(options.density));
    if (options.anisotropy) this.#field("xi", this.#partition(OTHER_CELLS), uniform(options.xi ?? XI), 1);
    const ringing = sets.flatMap((set) =>
      set.kind === "rf" && set.resonance
        ? [{ delay: set.resonance.delay, rayParameter: set.rayParameter }]
        : []
    ).sort((a, b) => a.rayParameter - b.rayParameter);
    if (ringing.length === 0 || options.tie_sediment === false) return;
    this.tie = ringing[ringing.length >> 1]!;
    const sediment = this.#partition([1, 1]);
    this.#field("sedimentVs", sediment, uniform(TIED_VS));
    const error = (options.tie_error ?? TIE_ERROR) * this.tie.delay;
    if (error > 0) this.#field("delay", sediment, uniform([this.tie.delay - error, this.tie.delay + error]));
    if (hasVpvs) this.#field("sedimentVpvsShare", sediment, uniform([0, 1]));
  }

  /** -1 for a quantity that does not vary. */
  indexOf(name: FieldName): number {
    return this.fields.findIndex((field) => field.name === name);
  }

  /** Up to a constant. Every number of cells is as likely as any other. The values of Vs can be left out. */
  logDensity({ cuts, values }: Model, hasVs: boolean = true): number {
    let density = 1, log = 0;
    for (let f = 0; f < this.fields.length; f++, density = 1) {
      const field = this.fields[f]!, own = cuts[field.partition]!, list = values[f]!;
      if (this.partitions[field.partition]!.fields[0] === f) density = cutDensity(own);
      for (let cell = 0; cell < list.length && (f > 0 || hasVs); cell++) {
        const value = list[cell]!;
        if (field.neutral !== undefined) {
          density /= 2;
          if (Number.isNaN(value)) continue;
        }
        density *= field.marginal.density(value, middleOf(own, cell));
      }
      log += Math.log(density);
    }
    return log;
  }

  /** `most` limits the number of cells, for a simple model to start from. */
  draw(random: Random, most: number = Infinity): Model {
    const cuts = this.partitions.map(({ cells: [low, high] }) =>
      drawCuts(low + random.uint32() % (Math.max(Math.min(high, most), low) - low + 1), random)
    );
    const values = this.fields.map(({ partition, marginal, neutral }) =>
      Array.from({ length: cuts[partition]!.length + 1 }, (_, cell) => {
        const place = middleOf(cuts[partition]!, cell);
        return neutral !== undefined && random.uniform() < 0.5 ? NaN : marginal.draw(random, place);
      })
    );
    return { cuts, values };
  }

  #partition(cells: Range): number {
    return this.partitions.push({ cells, fields: [] }) - 1;
  }

  #field(name: FieldName, partition: number, marginal: Marginal, neutral?: number): void {
    this.partitions[partition]!.fields.push(this.fields.length);
    this.fields.push({ name, partition, marginal, neutral });
  }
}
