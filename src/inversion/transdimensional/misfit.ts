import type { Random } from "../../numerics/random.ts";
import { type DataSet, isCurve, pickSamples } from "../data-sets.ts";
import { dot } from "../../numerics/matrix.ts";
import { createPredictor, PHASE_TOLERANCE, type Predictor } from "../predictor.ts";
import type { Model } from "./cells.ts";
import { Layering } from "./layering.ts";
import { Noise } from "./noise.ts";
import type { SamplerOptions } from "./options.ts";
import { pickMoho, pickSediment } from "./picks.ts";
import type { VoronoiPrior } from "./prior.ts";

/** Of the shortest period: a little over half its wavelength. */
const SHALLOW_KM_A_SECOND = 2;

export interface NoiseDraw {
  choice: number;
  chiSquared: number;
  precision: number;
}

/** Data sets that one solution predicts. */
class Group {
  readonly noises: Noise[];
  readonly #predict: Predictor;
  readonly #predicted: Float64Array;

  constructor(sets: DataSet[], prior: VoronoiPrior, options: SamplerOptions) {
    this.noises = sets.map((set) => new Noise(set, options));
    this.#predict = createPredictor(this.noises.map(({ set }) => set), prior.options, PHASE_TOLERANCE);
    this.#predicted = new Float64Array(this.noises.reduce((sum, { set }) => sum + set.x.length, 0));
  }

  logLikelihood(layers: Parameters<Predictor>[0]): number {
    if (!this.#predict(layers, this.#predicted)) return -Infinity;
    let sum = 0, offset = 0;
    for (const noise of this.noises) {
      sum += noise.logLikelihood(this.#predicted, offset);
      offset += noise.set.x.length;
    }
    return Number.isNaN(sum) ? -Infinity : sum;
  }
}

/** The likelihood of a model in two parts, so that surface waves can refuse it before the rest is solved. */
export class Misfit {
  readonly layering: Layering;
  /** In the order of the data sets. */
  readonly noises: Noise[];
  /** The place above which curves alone feel only the layers' joint effect, and far from linearly. Otherwise 1. */
  readonly shallow: number;
  /** Models that reached a solver. */
  solved = 0;
  readonly #waves: Group;
  readonly #conversions: Group;
  readonly #reachKm: number;

  /** Receiver functions count only up to `untilSeconds`. */
  constructor(
    readonly prior: VoronoiPrior,
    sets: DataSet[],
    options: SamplerOptions,
    untilSeconds = Infinity,
  ) {
    const used = options.likelihood ? sets : [];
    const curves = used.filter(isCurve).map((set) =>
      pickSamples(set, [...set.x.keys()].sort((a, b) => set.x[a]! - set.x[b]!))
    );
    const traces = used.filter(({ kind }) => kind === "rf")
      .map((set) => pickSamples(set, [...set.x.keys()].filter((i) => set.x[i]! <= untilSeconds)))
      .filter(({ x }) => x.length > 1 || untilSeconds === Infinity);
    this.layering = new Layering(prior);
    this.#waves = new Group(curves, prior, options);
    this.#conversions = new Group([...traces, ...used.filter(({ kind }) => kind === "hk")], prior, options);
    this.noises = [...this.#waves.noises, ...this.#conversions.noises];
    this.#reachKm = reachKm(sets);
    const shallowKm = Math.min(...sets.filter(isCurve).map(({ x }) => SHALLOW_KM_A_SECOND * Math.min(...x)));
    this.shallow = prior.hasTraces ? 1 : Math.min(Math.sqrt(shallowKm / prior.bottomKm), 1);
  }

  /** Builds the model's layers, and says whether they meet what the prior asks of layers. */
  load(model: Model): boolean {
    const layers = this.layering.build(model), { tie, options: { moho, sediment } } = this.prior;
    if (tie && layers.vs[0]! >= layers.vs[1]!) return false;
    return (moho === undefined || isWithin(pickMoho(layers), moho)) &&
      (sediment === undefined || isWithin(pickSediment(layers), sediment));
  }

  /** Of the model last loaded. */
  surfaceWaves(): number {
    this.solved++;
    if (this.#waves.noises.length === 0) return 0;
    return this.#waves.logLikelihood(this.layering.forSurfaceWaves(this.#reachKm));
  }

  /** With the times of an H-kappa pick. */
  receiverFunctions(): number {
    return this.#conversions.logLikelihood(this.layering.layers);
  }

  /** Whatever the prior says of it. */
  logLikelihood(model: Model): number {
    this.layering.build(model);
    return this.surfaceWaves() + this.receiverFunctions();
  }

  /** For the model last solved: each set's χ² under a draw of its correlation, and its mean 1 / scale². */
  drawNoise(random: Random): NoiseDraw[] {
    return this.noises.map((noise) => {
      const choice = noise.drawChoice(random), residuals = noise.residuals(choice);
      const chiSquared = dot(residuals, residuals);
      return { choice, chiSquared, precision: noise.scale.precision(chiSquared) };
    });
  }

  /**
   * Fills `out` with those of the model last solved, end to end, in units of this noise. An H-kappa pick's are left at 0,
   * because they jump when another interface becomes the Moho.
   */
  residuals(noise: Omit<NoiseDraw, "chiSquared">[], out: Float64Array): Float64Array {
    for (let k = 0, at = 0; k < noise.length; k++) {
      const { choice, precision } = noise[k]!, own = this.noises[k]!.residuals(choice);
      const weight = this.noises[k]!.set.kind === "hk" ? 0 : Math.sqrt(precision);
      for (let i = 0; i < own.length; i++) out[at++] = weight * own[i]!;
    }
    return out;
  }
}

/** The depth under which the longest period hardly feels flattening or Q. */
export function reachKm(sets: DataSet[]): number {
  return 3.5 * Math.max(0, ...sets.flatMap((set) => isCurve(set) ? set.x : []));
}

function isWithin(km: number, range: number | readonly [number, number]): boolean {
  return typeof range === "number" ? km === range : km >= range[0] && km <= range[1];
}
