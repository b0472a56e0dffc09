import { emptyLayers, type Layers } from "../../forward/layers.ts";
import { vsvOf } from "../anisotropy.ts";
import { birchDensity, brocherDensity, brocherVp, mantleDensity, WATER } from "../rock-scaling.ts";
import type { PriorOptions } from "./options.ts";

/** PREM's low-Q zone, in km. */
const ASTHENOSPHERE_TOP = 80, ASTHENOSPHERE_BOTTOM = 220;

/** Piles up layers from the top, giving each the Vp, density and Q that go with its Vs. */
export class LayerStack {
  readonly layers: Layers;
  #depth = 0;

  constructor(readonly options: PriorOptions, capacity: number) {
    this.layers = emptyLayers(capacity);
  }

  /** Leaves only the water, if there is any. */
  clear(): void {
    this.layers.count = this.#depth = 0;
    if (this.options.water_depth > 0) this.#add(this.options.water_depth, WATER.vp, 0, WATER.density, 0);
  }

  /** `value` is Vp/Vs where the options give that, and otherwise a factor on Brocher's curve. */
  sedimentVp(vs: number, value: number): number {
    const given = this.options.sediment_vpvs;
    return value * (given === undefined || given === "brocher" ? brocherVp(vs) : vs);
  }

  addSediment(thickness: number, vs: number, value: number): void {
    const vp = this.sedimentVp(vs, value);
    this.#add(thickness, vp, vs, this.#crustDensity(vp), 1 / this.options.q.sediment);
  }

  addCrust(thickness: number, vs: number, vpvs: number): void {
    const vp = this.options.crust_vpvs === "brocher" ? brocherVp(vs) : vpvs * vs;
    this.#add(thickness, vp, vs, this.#crustDensity(vp), 1 / this.options.q.crust);
  }

  addMantle(thickness: number, vs: number): void {
    const { q, mantle_vpvs, mantle_density } = this.options;
    // A layer that straddles a change of Q takes the mean, so that the data vary smoothly as the layers move.
    const lid = Math.min(Math.max((ASTHENOSPHERE_TOP - this.#depth) / thickness, 0), 1);
    const deep = 1 - Math.min(Math.max((ASTHENOSPHERE_BOTTOM - this.#depth) / thickness, 0), 1);
    const loss = lid / q.lithosphere + (1 - lid - deep) / q.asthenosphere + deep / q.deep;
    this.#add(thickness, mantle_vpvs * vs, vs, mantleDensity(vs, mantle_density), loss);
  }

  /** Splits the last layer's Vs, which its Vp and density still follow, into Vsv and Vsh. */
  makeAnisotropic(xi: number): void {
    const layers = this.layers, i = layers.count - 1;
    layers.xi[i] = xi;
    layers.vs[i] = vsvOf(layers.vs[i]!, xi);
  }

  #crustDensity(vp: number): number {
    return this.options.crust_density === "birch" ? birchDensity(vp) : brocherDensity(vp);
  }

  #add(thickness: number, vp: number, vs: number, density: number, loss: number): void {
    const layers = this.layers;
    const i = layers.count++;
    const lossS = this.options.attenuation ? loss : 0;
    layers.thickness[i] = thickness;
    layers.vp[i] = vp;
    layers.vs[i] = vs;
    layers.xi[i] = 1;
    layers.density[i] = density;
    layers.lossS[i] = lossS;
    // No loss in compression.
    layers.lossP[i] = 4 / 3 * (vs / vp) * (vs / vp) * lossS;
    this.#depth += thickness;
  }
}
