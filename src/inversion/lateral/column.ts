/**
 * One cell's layers and its prior. The layers stretch with the sediment and the Moho, so both stay sharp. The unknowns
 * are standard normal under the prior: one for each layer's log Vs, then one for each of the two surfaces.
 */
import { range } from "d3-array";
import { InputError } from "../../errors.ts";
import type { Layers } from "../../forward/layers.ts";
import { cholesky, dot, type Matrix } from "../../numerics/matrix.ts";
import { normalCdf } from "../../numerics/normal.ts";
import type { Column } from "../columns.ts";
import { type Range, toRange } from "../options.ts";
import { birchDensity, brocherDensity, brocherVp } from "../rock-scaling.ts";
import type { RunOptions } from "../samplers.ts";
import { LayerStack } from "../spline/layer-stack.ts";
import { DEFAULTS } from "./options.ts";

const HALF_SPACE_KM = 400;
const SEDIMENT_LAYERS = 2, MANTLE_LAYERS = 13, MANTLE_GROWTH = 1.23;
/** The sediment is never thinner than this, in km, nor more than this share of the crust. */
const THINNEST = 1e-3, MOST_SEDIMENT = 0.8;

/** Brocher's curve, whose Vp/Vs is held from 4.5 km/s on. */
function vpOf(vs: number): number {
  return vs < 4.5 ? brocherVp(vs) : brocherVp(4.5) * vs / 4.5;
}

/** Nafe and Drake's curve in slow rock and Birch's law in fast rock, blended where the two nearly meet. */
function densityOf(vp: number): number {
  const share = (1 + Math.tanh(vp - 6.2)) / 2;
  return (1 - share) * brocherDensity(vp) + share * birchDensity(vp);
}

export class ColumnSpace {
  readonly size: number;
  /** Which unknown is the sediment's thickness. */
  readonly sedimentAt: number;
  readonly moho: Range;
  readonly sediment: Range;
  /** Of log Vs: its mean, and the lower Cholesky factor of its covariance. */
  readonly #centre: number[];
  readonly #root: Matrix;
  /** Each layer's share of its unit. The half-space follows the mantle's. */
  readonly #crust: number[];
  readonly #mantle: number[];
  readonly #stack: LayerStack;

  constructor(readonly prior: RunOptions["prior"], crustLayers: number) {
    const water = prior.water_depth, usual = (prior.vs_percent ?? DEFAULTS.vs_percent) / 100;
    this.moho = toRange(prior.moho ?? (water > 0 ? [water + 5, water + 30] : DEFAULTS.moho));
    this.sediment = toRange(prior.sediment ?? DEFAULTS.sediment);
    if (this.moho[0] < water + 1) {
      throw new InputError("prior.moho must lie at least 1 km under the sea floor", {
        parameter: "prior.moho",
      });
    }
    this.#crust = range(crustLayers).map((k) => ((k + 1) ** 1.2 - k ** 1.2) / crustLayers ** 1.2);
    this.#mantle = range(MANTLE_LAYERS + 1).map((k) =>
      MANTLE_GROWTH ** k * (MANTLE_GROWTH - 1) / (MANTLE_GROWTH ** MANTLE_LAYERS - 1)
    );
    const middles = (shares: number[], top: number, km: number): number[] =>
      shares.map((share) => (top += share * km) - share * km / 2);
    const moho = (this.moho[0] + this.moho[1]) / 2 - water;
    const layers = [
      ...[1.8, 2.4].map((vs, k) => ({ unit: "sediment", z: 4 * k, vs, sd: 0.2 })),
      ...middles(this.#crust, 0, moho).map((z) => ({
        unit: "crust",
        z,
        vs: 3.3 + 0.6 * z / moho,
        sd: usual * (1 + Math.exp(-z / 5)),
      })),
      ...middles(this.#mantle, moho, HALF_SPACE_KM - moho).map((z) => ({
        unit: "mantle",
        z,
        vs: 4.4 + Math.max(0, z - 180) / 500,
        sd: usual / (1 + (z / 350) ** 4),
      })),
    ];
    this.size = layers.length + 2;
    this.sedimentAt = layers.length;
    this.#centre = layers.map(({ vs }) => Math.log(vs));
    // Within a unit, layers are correlated over 10 km and 0.4 of their depth, so the smoothing grows with depth.
    this.#root = cholesky(layers.map((a) =>
      Float64Array.from(layers, (b) => {
        const lag = Math.sqrt(3) * Math.abs(Math.log((10 + 0.4 * a.z) / (10 + 0.4 * b.z))) / 0.4;
        return a.unit === b.unit ? a.sd * b.sd * ((1 + lag) * Math.exp(-lag) + (a === b ? 0.01 : 0)) : 0;
      })
    ));
    this.#stack = new LayerStack(prior, layers.length + 1);
  }

  /** The same object, refilled. */
  layers(unknowns: Float64Array): Layers {
    const stack = this.#stack, { layers } = stack, { sediment, moho } = this.#surfaces(unknowns);
    let k = 0;
    const next = (): number => Math.exp(this.#centre[k]! + dot(this.#root[k]!, unknowns, ++k));
    stack.clear();
    const first = layers.count;
    while (k < SEDIMENT_LAYERS) stack.addSediment(sediment / SEDIMENT_LAYERS, next(), 1);
    for (const share of this.#crust) {
      const vs = next();
      stack.addCrust(share * (moho - sediment - this.prior.water_depth), vs, vpOf(vs) / vs);
    }
    for (const share of this.#mantle) stack.addMantle(share * (HALF_SPACE_KM - moho), next());
    for (let i = first; i < layers.count; i++) layers.density[i] = densityOf(layers.vp[i]!);
    return layers;
  }

  column(unknowns: Float64Array): Column {
    const { count, thickness, vs } = this.layers(unknowns), depth: number[] = [], value: number[] = [];
    for (let i = 0, top = 0; i + 1 < count; i++) {
      depth.push(top, i + 2 < count ? top += thickness[i]! : HALF_SPACE_KM);
      value.push(vs[i]!, vs[i]!);
    }
    return { profiles: { vs: { depth, value } }, surfaces: this.#surfaces(unknowns) };
  }

  /** Under the prior the Moho is uniform in its range, and so is the root of the sediment's share of its own. */
  #surfaces(unknowns: Float64Array): { sediment: number; moho: number } {
    const within = ([low, high]: Range, at: number, power = 1): number =>
      low + (high - low) * normalCdf(unknowns[at]!) ** power;
    const moho = within(this.moho, this.size - 1), most = MOST_SEDIMENT * (moho - this.prior.water_depth);
    return { sediment: Math.max(THINNEST, Math.min(most, within(this.sediment, this.sedimentAt, 2))), moho };
  }
}
