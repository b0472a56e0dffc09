import type { Layers } from "../../forward/layers.ts";
import { anisotropicProfiles } from "../anisotropy.ts";
import { bSplineBasis } from "../../numerics/b-spline.ts";
import type { Column } from "../columns.ts";
import type { DataSet } from "../data-sets.ts";
import { LayerStack } from "./layer-stack.ts";
import { Cube } from "./cube.ts";
import { compacted, SplineFeatures } from "./features.ts";
import type { Features, ModelSpace } from "./model-space.ts";
import type { PriorOptions } from "./options.ts";
import {
  COMPACTION,
  CRUST,
  DEEP,
  MOHO,
  SEDIMENT,
  SEDIMENT_BOTTOM,
  SEDIMENT_TOP,
  SEDIMENT_VP,
  SEDIMENT_XI,
  splinePrior,
  STEP,
  STEP_PLACE,
  VPVS,
} from "./prior.ts";

export const BOTTOM_KM = 200;
/** Long periods feel these layers under `BOTTOM_KM`, where Vs runs linearly to the half-space's `deep_vs`. */
const DEEP_LAYERS = 3, DEEP_LAYER_KM = 50;
/** Shares of the sediment's thickness, at the edges of its layers. Compaction bends Vs most near the top. */
const LINEAR_EDGES = [0, 1 / 3, 2 / 3, 1], COMPACTED_EDGES = [0, 0.07, 0.21, 0.42, 0.69, 1];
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

/**
 * Sediment that compacts, then B-splines in the crust and in the mantle (Shen 2014), with perhaps a step in the crust
 * (chapter 4). With anisotropy they give the Voigt average, and further splines give ln xi.
 */
export class SplineModel extends Cube implements ModelSpace {
  readonly features: Features;
  readonly axes: number[] = [SEDIMENT, MOHO, STEP_PLACE].map((parameter) => this.free.indexOf(parameter))
    .filter((at) => at >= 0);
  /** What `values` fills. */
  readonly #values: Float64Array;
  readonly #stack: LayerStack;
  readonly #sedimentEdges: number[];
  readonly #hasStep: boolean;
  /** Where the coefficients of ln xi start. */
  readonly #xi: { crust: number; mantle: number };
  readonly #slabs: { crust: Level[]; mantle: Level[] };
  readonly #vertices: { crust: Level[]; mantle: Level[] };

  /** The kinds of data set some defaults, and how finely the crust is layered. */
  constructor(
    readonly options: PriorOptions,
    sets: readonly (Pick<DataSet, "kind"> & { rayParameter?: number })[] = [],
  ) {
    super(splinePrior(options, sets));
    const hasReceiverFunction = sets.some(({ kind }) => kind === "rf");
    const { ranges, crustCount, mantleCount, xiCounts } = this.prior;
    const rayParameter = sets.find(({ rayParameter }) => rayParameter)?.rayParameter;
    this.features = new SplineFeatures(this, rayParameter, hasReceiverFunction);
    this.#sedimentEdges = ranges[COMPACTION]!.every((share) => share === 0.5)
      ? LINEAR_EDGES
      : COMPACTED_EDGES;
    this.#hasStep = ranges[STEP]!.some(Boolean);
    this.#values = this.values(new Float64Array(this.free.length));
    // A receiver function would show coarse steps as conversions.
    const crust = slabs(
      crustCount,
      xiCounts.crust,
      Math.max(
        hasReceiverFunction ? 15 : 10,
        Math.ceil((hasReceiverFunction ? 2 : 1.5) * Math.max(crustCount, xiCounts.crust)),
      ),
    );
    const mantle = slabs(mantleCount, xiCounts.mantle, 2 * Math.max(mantleCount, xiCounts.mantle, 5));
    this.#slabs = { crust, mantle };
    this.#vertices = {
      crust: vertices(crustCount, xiCounts.crust),
      mantle: vertices(mantleCount, xiCounts.mantle),
    };
    const firstXi = CRUST + crustCount + mantleCount;
    this.#xi = { crust: firstXi, mantle: firstXi + xiCounts.crust };
    this.#stack = new LayerStack(
      options,
      COMPACTED_EDGES.length + crust.length + mantle.length + DEEP_LAYERS + 2,
    );
  }

  layers(x: Float64Array): Layers {
    const values = this.values(x), stack = this.#stack, { anisotropy } = this.options;
    const sediment = values[SEDIMENT]!, moho = values[MOHO]!, mantle = CRUST + this.prior.crustCount;
    stack.clear();
    const edges = this.#sedimentEdges;
    for (let i = 1; sediment > 0 && i < edges.length; i++) {
      const [top, base] = [edges[i - 1]!, edges[i]!];
      stack.addSediment(sediment * (base - top), this.#sedimentVs((top + base) / 2), values[SEDIMENT_VP]!);
      if (anisotropy) stack.makeAnisotropic(Math.exp(values[SEDIMENT_XI]!));
    }
    const crustKm = moho - sediment - this.options.water_depth;
    let toStep = values[STEP_PLACE]!;
    for (const { fraction, basis, xiBasis } of this.#slabs.crust) {
      const vs = this.#spline(CRUST, basis),
        xi = anisotropy ? Math.exp(this.#spline(this.#xi.crust, xiBasis)) : 1;
      // The step cuts one layer in two, and the crust above it is that much slower than the spline.
      const above = Math.min(Math.max(toStep, 0), fraction);
      if (above > 0) this.#addCrust(above * crustKm, vs - values[STEP]!, xi);
      if (above < fraction) this.#addCrust((fraction - above) * crustKm, vs, xi);
      toStep -= fraction;
    }
    stack.layers.aboveMoho = stack.layers.count;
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
    const values = this.values(x), { water_depth: water, anisotropy, mantle_vpvs } = this.options;
    const sediment = values[SEDIMENT]!, moho = values[MOHO]!, basement = water + sediment;
    const [depth, vs, xi, vpvs]: [number[], number[], number[], Column["profiles"][string]] = [[], [], [], {
      depth: [],
      value: [],
    }];
    const add = (km: number, speed: number, logXi: number, ratio?: number): void => {
      depth.push(km);
      vs.push(speed);
      xi.push(Math.exp(logXi));
      if (ratio === undefined) return;
      vpvs.depth.push(km);
      vpvs.value.push(ratio);
    };
    if (water > 0) { for (const km of [0, water]) add(km, 0, NaN, NaN); }
    for (
      const share of sediment === 0 ? [] : this.#sedimentEdges === LINEAR_EDGES ? [0, 1] : COMPACTED_EDGES
    ) {
      const speed = this.#sedimentVs(share);
      add(
        water + sediment * share,
        speed,
        values[SEDIMENT_XI]!,
        this.#stack.sedimentVp(speed, values[SEDIMENT_VP]!) / speed,
      );
    }
    const addRock = (part: "crust" | "mantle", { fraction, basis, xiBasis }: Level, less = 0): void => {
      const [top, base, first, ratio] = part === "crust"
        ? [basement, moho, CRUST, values[VPVS]!]
        : [moho, BOTTOM_KM, CRUST + this.prior.crustCount, mantle_vpvs];
      const km = top * (1 - fraction) + base * fraction;
      add(
        km,
        this.#spline(first, basis) - less,
        this.#spline(this.#xi[part], xiBasis),
        fraction % 1 === 0 ? ratio : undefined,
      );
    };
    const place = values[STEP_PLACE]!, surfaces: Column["surfaces"] = { moho, sediment };
    for (const level of this.#vertices.crust) {
      if (level.fraction < place) addRock("crust", level, values[STEP]!);
    }
    if (this.#hasStep) {
      const level = { fraction: place, ...basesAt(place, this.prior.crustCount, this.prior.xiCounts.crust) };
      for (const less of [values[STEP]!, 0]) addRock("crust", level, less);
      surfaces.crust_step = depth.at(-1)!;
    }
    for (const level of this.#vertices.crust) {
      if (level.fraction > place || !this.#hasStep) addRock("crust", level);
    }
    for (const level of this.#vertices.mantle) addRock("mantle", level);
    const line = { depth, value: vs }, hasVpvs = this.free.includes(VPVS);
    return {
      profiles: { vs: line, ...anisotropy && anisotropicProfiles(line, xi), ...hasVpvs && { vpvs } },
      surfaces,
    };
  }

  #addCrust(thickness: number, vs: number, xi: number): void {
    this.#stack.addCrust(thickness, vs, this.#values[VPVS]!);
    if (xi !== 1) this.#stack.makeAnisotropic(xi);
  }

  #sedimentVs(share: number): number {
    const top = this.#values[SEDIMENT_TOP]!;
    return top + (this.#values[SEDIMENT_BOTTOM]! - top) * compacted(share, this.#values[COMPACTION]!);
  }

  #spline(first: number, basis: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < basis.length; i++) sum += basis[i]! * this.#values[first + i]!;
    return sum;
  }
}
