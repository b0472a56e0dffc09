import { emptyLayers, type Layers } from "../../forward/layers.ts";
import { sedimentThickness } from "../../observations/rf/resonance.ts";
import { vsvOf } from "../anisotropy.ts";
import { birchDensity, brocherDensity, brocherVp, WATER } from "../rock-scaling.ts";
import type { Model } from "./cells.ts";
import { countAbove, pickMoho } from "./picks.ts";
import type { VoronoiPrior } from "./prior.ts";

/** Surface waves see the layers cut again at these depths, since flattening and Q change within a thick one. */
const LEVELS_KM = [20, 45, 80, 120, 170, 220, 300, 400];
const ASTHENOSPHERE_KM = [80, 220] as const;
/** Q passes from the sediment's to the crust's between these speeds, and to the lithosphere's at the last. */
const SOFT = 2.3, HARD = 2.8, MANTLE = 4.2;
const CAPACITY = 128;

/** Turns cells into layers. Depth goes as the square of a cell's place, so that shallow layers can be thin. */
export class Layering {
  /** From the last `build`. It is reused. */
  readonly layers: Layers = emptyLayers(CAPACITY);
  readonly #divided: Layers = emptyLayers(CAPACITY);
  readonly #cell: Int32Array;
  readonly #at: Record<"share" | "density" | "xi" | "tiedVs" | "tiedShare" | "delay", number>;

  constructor(readonly prior: VoronoiPrior) {
    this.#cell = new Int32Array(prior.partitions.length);
    this.#at = {
      share: prior.indexOf("vpvsShare"),
      density: prior.indexOf("density"),
      xi: prior.indexOf("xi"),
      delay: prior.indexOf("delay"),
      tiedVs: prior.indexOf("sedimentVs"),
      tiedShare: prior.indexOf("sedimentVpvsShare"),
    };
  }

  build(model: Model): Layers {
    const { layers, prior: { tie, options, bottomKm } } = this, { cuts, values } = model;
    const cell = this.#cell.fill(0), at = this.#at;
    let top = options.water_depth;
    layers.count = 0;
    if (top > 0) {
      this.#add(top, 1, 0, WATER.density, NaN);
      [layers.vs[0], layers.vp[0]] = [0, WATER.vp];
    }
    if (tie) {
      const vs = values[at.tiedVs]![0]!;
      const thickness = sedimentThickness(values[at.delay]?.[0] ?? tie.delay, vs, tie.rayParameter);
      this.#add(thickness, vs, this.#value(model, at.tiedShare), NaN, NaN);
      top += thickness;
    }
    for (let place = 0; place < 1;) {
      let next = 1, ending = 0;
      for (let p = 0; p < cuts.length; p++) {
        if (cell[p]! < cuts[p]!.length && cuts[p]![cell[p]!]! < next) next = cuts[ending = p]![cell[p]!]!;
      }
      this.#add(
        (bottomKm - top) * (next * next - place * place),
        values[0]![cell[0]!]!,
        this.#value(model, at.share),
        this.#value(model, at.density),
        this.#value(model, at.xi),
      );
      cell[ending]!++;
      place = next;
    }
    if (this.prior.needsMoho) layers.aboveMoho = countAbove(layers, pickMoho(layers));
    return layers;
  }

  /** The layers last built, with Q. Levels under `reachKm` are left out. The object is reused. */
  forSurfaceWaves(reachKm: number): Layers {
    const { layers: from, prior: { options: { spherical, attenuation } } } = this, to = this.#divided;
    if (!spherical && !attenuation) return from;
    to.count = to.aboveMoho = 0;
    for (let i = 0, level = 0, top = 0, bottom = 0; i < from.count; i++) {
      bottom = i + 1 < from.count ? bottom + from.thickness[i]! : Infinity;
      while (top < bottom) {
        const isCut = level < LEVELS_KM.length && LEVELS_KM[level]! < Math.min(bottom, reachKm);
        const end = isCut ? LEVELS_KM[level++]! : bottom, j = to.count++;
        const vs = to.vs[j] = from.vs[i]!, vp = to.vp[j] = from.vp[i]!;
        to.thickness[j] = end < Infinity ? end - top : 0;
        to.density[j] = from.density[i]!;
        to.xi[j] = from.xi[i]!;
        to.lossS[j] = attenuation && vs > 0 ? this.#loss(vs, top) : 0;
        to.lossP[j] = 4 / 3 * (vs / vp) * (vs / vp) * to.lossS[j]!;
        top = end;
      }
      if (i + 1 === from.aboveMoho) to.aboveMoho = to.count;
    }
    return to;
  }

  #loss(vs: number, topKm: number): number {
    const { q } = this.prior.options;
    if (topKm >= ASTHENOSPHERE_KM[0]) return 1 / (topKm >= ASTHENOSPHERE_KM[1] ? q.deep : q.asthenosphere);
    if (vs >= HARD) return 1 / (vs >= MANTLE ? q.lithosphere : q.crust);
    const soft = Math.min((HARD - vs) / (HARD - SOFT), 1);
    return soft / q.sediment + (1 - soft) / q.crust;
  }

  #value({ values }: Model, field: number): number {
    return field < 0 ? NaN : values[field]![this.#cell[this.prior.fields[field]!.partition]!]!;
  }

  /** NaN stands for what is not sampled. `vs` is the Voigt average. */
  #add(thickness: number, vs: number, share: number, density: number, xi: number): void {
    const { layers, prior: { vpvs, options } } = this, i = layers.count++;
    let vp = vpvs[0] * vs;
    if (!Number.isNaN(share)) {
      // By default the range opens upwards in slow rock, until Brocher's Vp is near its middle.
      const more = options.vpvs === undefined && vs < 3 ? Math.max(2 * (brocherVp(vs) - 1.75 * vs), 0) : 0;
      vp += share * ((vpvs[1] - vpvs[0]) * vs + more);
    }
    layers.thickness[i] = thickness;
    layers.vp[i] = vp;
    layers.xi[i] = Number.isNaN(xi) ? 1 : xi;
    layers.vs[i] = Number.isNaN(xi) ? vs : vsvOf(vs, xi);
    const scaled = options.crust_density === "birch" ? birchDensity(vp) : brocherDensity(vp);
    layers.density[i] = Number.isNaN(density) ? scaled : density;
  }
}
