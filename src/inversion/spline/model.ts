import type { Layers } from "../../forward/layers.ts";
import { anisotropicProfiles } from "../anisotropy.ts";
import { bSplineBasis } from "../../numerics/b-spline.ts";
import type { Column } from "../columns.ts";
import { LayerStack } from "./layer-stack.ts";
import { SplineFeatures } from "./features.ts";
import type { Features, ModelSpace, Wall } from "./model-space.ts";
import type { PriorOptions } from "./options.ts";
import {
  CRUST,
  DEEP,
  MOHO,
  SEDIMENT,
  SEDIMENT_BOTTOM,
  SEDIMENT_TOP,
  type SplinePrior,
  splinePrior,
  VPVS,
} from "./prior.ts";

export const BOTTOM_KM = 200;
/** Long periods feel these layers under `BOTTOM_KM`, where Vs runs linearly to the half-space's `deep_vs`. */
const DEEP_LAYERS = 3, DEEP_LAYER_KM = 50;
const SEDIMENT_LAYERS = 3;
const POLYLINE_SEGMENTS = 12;

/** A place in the crust or mantle, as a fraction of its thickness, with the splines' values there. */
interface Level {
  fraction: number;
  basis: Float64Array;
  /** Empty in an isotropic model. */
  xiBasis: Float64Array;
}

function basesAt(place: number, splines: number, xiSplines: number): Omit<Level, "fraction"> {
  return {
    basis: bSplineBasis(splines, place),
    xiBasis: xiSplines > 0 ? bSplineBasis(xiSplines, place) : new Float64Array(),
  };
}

/** Layers that thicken downwards, as resolution fades. `fraction` is each one's share of the whole. */
function slabs(splines: number, xiSplines: number, count: number): Level[] {
  const edge = (i: number): number => 0.5 * (i / count) * (1 + i / count);
  return Array.from({ length: count }, (_, i) => ({
    fraction: edge(i + 1) - edge(i),
    ...basesAt((edge(i) + edge(i + 1)) / 2, splines, xiSplines),
  }));
}

function vertices(splines: number, xiSplines: number): Level[] {
  const count = Math.max(POLYLINE_SEGMENTS, 2 * splines, 2 * xiSplines);
  return Array.from({ length: count + 1 }, (_, i) => ({
    fraction: i / count,
    ...basesAt(i / count, splines, xiSplines),
  }));
}

function flatWalls({ ranges, constraints }: SplinePrior, free: number[]): Wall[] {
  const faces = free.flatMap((
    _,
    i,
  ) => [{ i, a: 1, j: i, b: 0, offset: 0 }, { i, a: -1, j: i, b: 0, offset: 1 }]);
  const flat = constraints.filter(({ smaller }) => smaller !== SEDIMENT).map(
    ({ smaller, larger, margin }) => {
      const [above, below] = [ranges[larger]!, ranges[smaller]!];
      // A fixed parameter has no width, so any index will do for it.
      const [i, j] = [Math.max(free.indexOf(larger), 0), Math.max(free.indexOf(smaller), 0)];
      return { i, a: above[1] - above[0], j, b: below[0] - below[1], offset: above[0] - below[0] + margin };
    },
  );
  return [...faces, ...flat];
}

/**
 * Shen's model: sediment with a linear gradient, then B-splines in the crust and in the mantle. With
 * anisotropy they give the Voigt average, and further splines give ln xi.
 */
export class SplineModel implements ModelSpace {
  readonly names: string[];
  readonly walls: Wall[];
  readonly features: Features;
  /** The sediment's thickness, unless that is fixed. */
  readonly ridge = 0;
  readonly prior: SplinePrior;
  /** The parameters whose range is more than one value, which are those that are sampled. */
  readonly #free: Int32Array;
  readonly #low: Float64Array;
  readonly #width: Float64Array;
  readonly #values: Float64Array;
  readonly #slack: Float64Array;
  readonly #stack: LayerStack;
  /** Where the coefficients of ln xi start. */
  readonly #xi: { crust: number; mantle: number };
  readonly #slabs: { crust: Level[]; mantle: Level[] };
  readonly #vertices: { crust: Level[]; mantle: Level[] };

  constructor(readonly options: PriorOptions, hasReceiverFunction: boolean) {
    const { names, ranges, constraints, crustCount, mantleCount, xiCounts } = this.prior = splinePrior(
      options,
      hasReceiverFunction,
    );
    const free = ranges.flatMap(([low, high], i) => high > low ? [i] : []);
    this.names = free.map((i) => names[i]!);
    this.walls = flatWalls(this.prior, free);
    this.features = new SplineFeatures(this, free);
    this.#free = Int32Array.from(free);
    this.#low = Float64Array.from(free, (i) => ranges[i]![0]);
    this.#width = Float64Array.from(free, (i) => ranges[i]![1] - ranges[i]![0]);
    this.#values = Float64Array.from(ranges, ([low]) => low);
    this.#slack = new Float64Array(constraints.length);
    // A receiver function would show coarse steps as conversions.
    const crust = slabs(
      crustCount,
      xiCounts.crust,
      (hasReceiverFunction ? 3 : 2) * Math.max(crustCount, xiCounts.crust, 5),
    );
    const mantle = slabs(mantleCount, xiCounts.mantle, 2 * Math.max(mantleCount, xiCounts.mantle, 5));
    this.#slabs = { crust, mantle };
    this.#vertices = {
      crust: vertices(crustCount, xiCounts.crust),
      mantle: vertices(mantleCount, xiCounts.mantle),
    };
    const firstXi = CRUST + crustCount + mantleCount;
    this.#xi = { crust: firstXi, mantle: firstXi + xiCounts.crust };
    this.#stack = new LayerStack(options, SEDIMENT_LAYERS + crust.length + mantle.length + DEEP_LAYERS + 2);
  }

  /** Every parameter, fixed ones too, in km and km/s. The array is reused. */
  values(x: Float64Array): Float64Array {
    const values = this.#values, free = this.#free, low = this.#low, width = this.#width;
    for (let i = 0; i < free.length; i++) values[free[i]!] = low[i]! + width[i]! * x[i]!;
    if (free[0] === SEDIMENT) {
      const skew = this.prior.sedimentSkew, u = x[0]!;
      values[SEDIMENT] = low[0]! + width[0]! * (skew === 3 ? u * u * u : u ** skew);
    }
    return values;
  }

  slack(x: Float64Array): Float64Array {
    const values = this.values(x), { constraints } = this.prior;
    for (let i = 0; i < constraints.length; i++) {
      const { smaller, larger, margin } = constraints[i]!;
      this.#slack[i] = values[larger]! - values[smaller]! + margin;
    }
    return this.#slack;
  }

  allows(x: Float64Array): boolean {
    for (let i = 0; i < x.length; i++) if (!(x[i]! > 0 && x[i]! < 1)) return false;
    const slack = this.slack(x);
    for (let i = 0; i < slack.length; i++) if (slack[i]! < 0) return false;
    return true;
  }

  /** From slopes by each of `values` to slopes by each of `x`. */
  toCubeGradient(x: Float64Array, slopes: Float64Array, gradient: Float64Array): void {
    const free = this.#free, skew = this.prior.sedimentSkew, u = x[0]!;
    for (let i = 0; i < free.length; i++) gradient[i] = slopes[free[i]!]! * this.#width[i]!;
    if (free[0] === SEDIMENT) gradient[0]! *= skew * (skew === 3 ? u * u : Math.abs(u) ** (skew - 1));
  }

  layers(x: Float64Array): Layers {
    const values = this.values(x), stack = this.#stack, { anisotropy } = this.options;
    const sediment = values[SEDIMENT]!, moho = values[MOHO]!, mantle = CRUST + this.prior.crustCount;
    stack.clear();
    for (let i = 0; sediment > 0 && i < SEDIMENT_LAYERS; i++) {
      stack.addSediment(sediment / SEDIMENT_LAYERS, this.#sedimentVs((i + 0.5) / SEDIMENT_LAYERS));
    }
    const crustKm = moho - sediment - this.options.water_depth;
    for (const { fraction, basis, xiBasis } of this.#slabs.crust) {
      stack.addCrust(fraction * crustKm, this.#spline(CRUST, basis), values[VPVS]!);
      if (anisotropy) stack.makeAnisotropic(Math.exp(this.#spline(this.#xi.crust, xiBasis)));
    }
    for (const { fraction, basis, xiBasis } of this.#slabs.mantle) {
      stack.addMantle(fraction * (BOTTOM_KM - moho), this.#spline(mantle, basis));
      if (anisotropy) stack.makeAnisotropic(Math.exp(this.#spline(this.#xi.mantle, xiBasis)));
    }
    const last = values[this.#xi.crust - 1]!;
    for (let i = 0; i <= DEEP_LAYERS; i++) {
      const share = Math.min((i + 0.5) / DEEP_LAYERS, 1);
      stack.addMantle(DEEP_LAYER_KM, last + (values[DEEP]! - last) * share);
      if (anisotropy) stack.makeAnisotropic(Math.exp(values[values.length - 1]! * (1 - share)));
    }
    return stack.layers;
  }

  column(x: Float64Array): Column {
    const values = this.values(x), water = this.options.water_depth;
    const sediment = values[SEDIMENT]!, moho = values[MOHO]!, basement = water + sediment;
    const vs = { depth: [] as number[], value: [] as number[] };
    const vpvs = { depth: [] as number[], value: [] as number[] };
    const add = (line: typeof vs, top: number, bottom: number, upper: number, lower = upper): void => {
      if (bottom <= top) return;
      line.depth.push(top, bottom);
      line.value.push(upper, lower);
    };
    const addSpline = (levels: Level[], first: number, top: number, bottom: number): void => {
      for (const { fraction, basis } of levels) {
        vs.depth.push(top * (1 - fraction) + bottom * fraction);
        vs.value.push(this.#spline(first, basis));
      }
    };
    const [top, bottom] = [values[SEDIMENT_TOP]!, values[SEDIMENT_BOTTOM]!];
    add(vs, 0, water, 0);
    add(vs, water, basement, top, bottom);
    addSpline(this.#vertices.crust, CRUST, basement, moho);
    addSpline(this.#vertices.mantle, CRUST + this.prior.crustCount, moho, BOTTOM_KM);
    const surfaces = { moho, sediment };
    const profiles = {
      vs,
      ...this.options.anisotropy ? anisotropicProfiles(vs, this.#xiAlong(vs.value)) : {},
    };
    if (!this.#free.includes(VPVS)) return { profiles, surfaces };
    add(vpvs, 0, water, NaN);
    add(vpvs, water, basement, this.#stack.sedimentVp(top) / top, this.#stack.sedimentVp(bottom) / bottom);
    add(vpvs, basement, moho, values[VPVS]!);
    add(vpvs, moho, BOTTOM_KM, this.options.mantle_vpvs);
    return { profiles: { ...profiles, vpvs }, surfaces };
  }

  /** At each vertex of a column's Vs. Sediment is isotropic. */
  #xiAlong(vs: number[]): number[] {
    const rock = (["crust", "mantle"] as const).flatMap((part) =>
      this.#vertices[part].map(({ xiBasis }) => Math.exp(this.#spline(this.#xi[part], xiBasis)))
    );
    return [...vs.slice(0, -rock.length).map((speed) => speed === 0 ? NaN : 1), ...rock];
  }

  #sedimentVs(fraction: number): number {
    return this.#values[SEDIMENT_TOP]! * (1 - fraction) + this.#values[SEDIMENT_BOTTOM]! * fraction;
  }

  #spline(first: number, basis: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < basis.length; i++) sum += basis[i]! * this.#values[first + i]!;
    return sum;
  }
}
