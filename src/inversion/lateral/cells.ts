/** An array's stations, checked, each with its layers and its forward problem. */
import { InputError } from "../../errors.ts";
import { type Matrix, zeros } from "../../numerics/matrix.ts";
import { type DataSet, independence, thinned, withoutErrorDips } from "../data-sets.ts";
import { checkStation } from "../invert.ts";
import { createPredictor, type Predictor } from "../predictor.ts";
import type { StationProblem } from "../problem.ts";
import { checkOptions, type RunOptions } from "../samplers.ts";
import { ColumnSpace } from "./column.ts";
import type { GravityData } from "./gravity.ts";
import { DEFAULTS, UNUSED } from "./options.ts";

/** For the derivatives, in standard deviations of the prior. */
const STEP = 0.01;

/** Plain data. The stations share the first one's seed and `[sampler]` table. */
export interface ArrayProblem {
  stations: StationProblem[];
  /** A name for each station's region. Smoothing joins neither two regions, nor land and sea. */
  regions?: string[];
  gravity?: GravityData;
}

export class Cell {
  /** The sets as they are fitted, and for each of their samples: its set, value, error and share of a datum. */
  readonly samples: { set: DataSet; value: number; sd: number; share: number }[];
  readonly #predict: Predictor;

  constructor(readonly problem: StationProblem, readonly sets: DataSet[], readonly space: ColumnSpace) {
    const fitted = sets.map((set) => thinned(withoutErrorDips(set)));
    this.samples = fitted.flatMap((set) =>
      independence(set).map((share, i) => ({ set, value: set.value[i]!, sd: set.sd[i]!, share }))
    );
    this.#predict = createPredictor(fitted, space.prior);
  }

  /** Observed less predicted, over the stated error, counted by its share. Undefined if the model gives no prediction. */
  residuals(unknowns: Float64Array): Float64Array | undefined {
    const out = new Float64Array(this.samples.length);
    if (!this.#predict(this.space.layers(unknowns), out)) return undefined;
    this.samples.forEach(({ value, sd, share }, i) => out[i] = (value - out[i]!) * Math.sqrt(share) / sd);
    return out;
  }

  /** Of the prediction, in the units of `residuals` times `weights`. */
  jacobian(unknowns: Float64Array, weights: Float64Array): Matrix {
    return derivatives((trial) => this.residuals(trial)?.map((value, i) => -value * weights[i]!), unknowns);
  }
}

/** A row for each value, by one-sided differences. Where a step forward gives no values, it steps back. */
export function derivatives(
  of: (unknowns: Float64Array) => Float64Array | undefined,
  unknowns: Float64Array,
): Matrix {
  const values = of(unknowns), trial = unknowns.slice();
  if (!values) throw new Error("a model that was accepted gives no prediction");
  const rows = zeros(values.length, unknowns.length);
  unknowns.forEach((unknown, k) => {
    for (const step of [STEP, -STEP]) {
      trial[k] = unknown + step;
      const moved = of(trial);
      moved?.forEach((value, i) => rows[i]![k] = (value - values[i]!) / step);
      if (moved) break;
    }
    trial[k] = unknown;
  });
  return rows;
}

export function cellsOf({ stations }: ArrayProblem): { cells: Cell[]; sampler: RunOptions["sampler"] } {
  const { sampler } = checkOptions(stations[0]!.options);
  const spaces = new Map<string, ColumnSpace>();
  const cells = stations.map((problem) => {
    for (const table of ["prior", "sampler"] as const) {
      const name = UNUSED[table].find((name) => problem.options?.[table]?.[name] !== undefined),
        parameter = `${table}.${name}`;
      if (name) throw new InputError(`${parameter} is not an option of the lateral sampler`, { parameter });
    }
    try {
      const { options: { prior }, sets } = checkStation(problem), key = JSON.stringify(prior);
      if (problem.data.hk) {
        throw new InputError("the lateral sampler holds Vp/Vs to one law, and so takes no H-kappa pick");
      }
      if (!spaces.has(key)) {
        spaces.set(key, new ColumnSpace(prior, sampler.crust_layers ?? DEFAULTS.crust_layers));
      }
      return new Cell(problem, sets, spaces.get(key)!);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`station ${problem.id}: ${error.message}`) : error;
    }
  });
  return { cells, sampler };
}
