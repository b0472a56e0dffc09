/** The most probable model of a whole array, by Gauss-Newton steps (Chai et al. 2015, section 4). */
import { InputError } from "../../errors.ts";
import { addScaled, dot } from "../../numerics/matrix.ts";
import { Random } from "../../numerics/random.ts";
import type { LateralReport } from "../../posterior/report.ts";
import { type ArrayProblem, type Cell, cellsOf, derivatives } from "./cells.ts";
import { attract, type Gravity, poseGravity, prismDensities } from "./gravity.ts";
import { DEFAULTS } from "./options.ts";
import { linkCells } from "./smoothing.ts";
import { type Linearised, type Residuals, System } from "./system.ts";

/** The lateral scale that the search starts from, and its limits. */
const FIRST_SCALE = 0.6, LEAST_SCALE = 0.05, LARGEST_SCALE = 3;
/** The fit has settled when a step gains less χ² a cell than this, and the scales change by less than this share. */
const SETTLED_GAIN = 0.1, SETTLED_CHANGE = 0.05;
/** A station's errors are widened until it misses by no more than this many of them, RMS. */
const WORST_MISFIT = 2;

export interface ArrayFit {
  linear: Linearised;
  /** Whitened, cell after cell. */
  unknowns: Float64Array;
  settled: boolean;
  /** What each cell's stated errors were multiplied by, by data set. */
  noiseScales: Record<string, number>[];
  /** Filtered, in mGal, for the cells that have a datum. */
  gravity: Map<number, { observed: number; predicted: number }>;
  report: LateralReport;
}

interface State extends Residuals {
  unknowns: Float64Array;
  /** The same, cut up. */
  byCell: Float64Array[];
}

export function fitArray(
  problem: ArrayProblem,
  { progress }: { progress?(stage: string, done: number, total: number): void } = {},
): ArrayFit {
  const { cells, sampler } = cellsOf(problem), { stations } = problem, { size, sedimentAt } = cells[0]!.space;
  const regions = cells.map(({ space }, i) => `${space.prior.water_depth > 0} ${problem.regions?.[i]}`);
  const links = linkCells(stations, regions, size, sampler.smoothing_km);
  const gravity = problem.gravity && poseGravity(stations, problem.gravity),
    errorMgal = problem.gravity?.errorMgal ?? 1;
  const evaluate = (unknowns: Float64Array): State | Cell => stateOf(cells, unknowns, gravity, errorMgal);
  const start = evaluate(new Float64Array(cells.length * size));
  if ("problem" in start) {
    throw new InputError(`station ${start.problem.id}: the prior's mean model cannot predict its data`);
  }

  // The unknown that has its own lateral scale, if any has.
  const apart = sampler.sediment_scale === undefined ? -1 : sedimentAt;
  const most = sampler.iterations ?? DEFAULTS.iterations;
  let state = start, scale = sampler.lateral_scale ?? FIRST_SCALE, noise = noiseOf(cells, state);
  for (let iteration = 1;; iteration++) {
    progress?.("Fitting", iteration - 1, most);
    const { unknowns, byCell } = state;
    const weights = cells.map(({ samples }, i) =>
      Float64Array.from(samples, ({ set }) => 1 / noise.cells[i]![set.name]!)
    );
    const weighted = ({ cells, gravity }: Residuals): Residuals => ({
      cells: cells.map((own, i) => own.map((value, j) => value * weights[i]![j]!)),
      gravity: gravity?.map((value) => value / noise.gravity),
    });
    const linear: Linearised = {
      links,
      stiffness: new Float64Array(size).map((_, k) =>
        links.unitStiffness / (k === apart ? sampler.sediment_scale! : scale) ** 2
      ),
      jacobians: cells.map((cell, i) => cell.jacobian(byCell[i]!, weights[i]!)),
      gravity: gravity && {
        ...gravity,
        slopes: cells.map(({ space }, i) =>
          derivatives(
            (trial) =>
              prismDensities(space.layers(trial)).map((density) => density / (errorMgal * noise.gravity)),
            byCell[i]!,
          )
        ),
      },
    };
    const system = new System(linear), pull = new Float64Array(unknowns.length);
    const cost = (state: State): number => {
      const { cells, gravity = new Float64Array() } = weighted(state);
      system.smoothing.apply(state.unknowns, pull);
      return [...cells, gravity].reduce((sum, own) => sum + dot(own, own), dot(state.unknowns, pull));
    };
    const before = cost(state), descent = system.gradient(weighted(state));
    addScaled(descent, pull, -1);
    const step = system.solve(descent);
    let length = 1;
    for (; length > 0.01; length /= 2) {
      const trial = evaluate(unknowns.map((value, at) => value + length * step[at]!));
      if ("problem" in trial || !(cost(trial) <= before)) continue;
      state = trial;
      break;
    }

    const nextNoise = noiseOf(cells, state);
    // After a shortened step the model is smoother than the data ask, and says nothing of the scale.
    const isFree = sampler.lateral_scale === undefined && length >= 0.5;
    const nextScale = isFree
      ? scaleByEvidence(system, state.unknowns, apart, scale, stations[0]!.seed)
      : scale;
    const changes = [
      nextScale / scale,
      nextNoise.gravity / noise.gravity,
      ...[...noise.kinds].map(([kind, was]) => nextNoise.kinds.get(kind)! / was),
    ];
    const settled = dot(step, descent) < SETTLED_GAIN * cells.length &&
      changes.every((ratio) => Math.abs(ratio - 1) < SETTLED_CHANGE);
    if (settled || iteration === most) {
      const [first, last] = [misfitsOf(cells, start), misfitsOf(cells, state)];
      const fits = [...last].map((
        [kind, misfit],
      ) => [kind, { misfit, varianceReduction: 1 - (misfit / first.get(kind)!) ** 2 }]);
      return {
        linear,
        unknowns: state.unknowns,
        settled,
        noiseScales: noise.cells,
        gravity: new Map(
          gravity?.cells.map((cell, i) => [cell, {
            observed: gravity.observed[i]!,
            predicted: gravity.observed[i]! - errorMgal * state.gravity![i]!,
          }]),
        ),
        report: {
          cells: cells.length,
          iterations: iteration,
          smoothingKm: links.lengthKm,
          lateralScale: scale,
          fits: Object.fromEntries(fits),
        },
      };
    }
    [scale, noise] = [nextScale, nextNoise];
  }
}

/** Gives the cell that has no prediction, if there is one. */
function stateOf(
  cells: Cell[],
  unknowns: Float64Array,
  gravity: Gravity | undefined,
  errorMgal: number,
): State | Cell {
  const size = unknowns.length / cells.length, residuals: Float64Array[] = [];
  const byCell = cells.map((_, i) => unknowns.subarray(i * size, (i + 1) * size));
  for (const [i, cell] of cells.entries()) {
    const own = cell.residuals(byCell[i]!);
    if (!own) return cell;
    residuals.push(own);
  }
  const predicted = gravity &&
    attract(
      gravity,
      Float64Array.from(cells.flatMap(({ space }, i) => [...prismDensities(space.layers(byCell[i]!))])),
    );
  return {
    unknowns,
    byCell,
    cells: residuals,
    gravity: predicted?.map((mgal, i) => (gravity!.observed[i]! - mgal) / errorMgal),
  };
}

/** The RMS of residual over stated error, for each kind of data, or for each data set. */
function misfitsOf(cells: Cell[], residuals: Residuals, by: "kind" | "name" = "kind"): Map<string, number> {
  const sums = new Map<string, [squares: number, count: number]>();
  const add = (key: string, residual: number, share: number): void => {
    const [squares, count] = sums.get(key) ?? [0, 0];
    sums.set(key, [squares + residual ** 2, count + share]);
  };
  cells.forEach(({ samples }, i) =>
    samples.forEach(({ set, share }, j) => add(set[by], residuals.cells[i]![j]!, share))
  );
  residuals.gravity?.forEach((residual) => add("gravity", residual, 1));
  return new Map([...sums].map(([key, [squares, count]]) => [key, Math.sqrt(squares / count)]));
}

/** Errors are widened to the misfit, and never narrowed. That also damps the first steps, when the misfit is large. */
function noiseOf(
  cells: Cell[],
  residuals: Residuals,
): { kinds: Map<string, number>; gravity: number; cells: Record<string, number>[] } {
  const kinds = new Map(
    [...misfitsOf(cells, residuals)].map(([kind, misfit]) => [kind, Math.max(1, misfit)]),
  );
  return {
    kinds,
    gravity: kinds.get("gravity") ?? 1,
    cells: cells.map((cell, i) => {
      const own = misfitsOf([cell], { cells: [residuals.cells[i]!] }, "name");
      return Object.fromEntries(
        cell.sets.map(({ name, kind }) => [name, Math.max(kinds.get(kind)!, own.get(name)! / WORST_MISFIT)]),
      );
    }),
  };
}

/**
 * One step of MacKay's fixed point. The evidence peaks where the model is as rough as what would be recovered from
 * Earths drawn from the prior, and simulating a few spares a trace of the posterior's covariance.
 */
function scaleByEvidence(
  system: System,
  unknowns: Float64Array,
  except: number,
  scale: number,
  seed: number,
): number {
  const { smoothing } = system, trials = Math.min(8, Math.ceil(400 / smoothing.links.group.length));
  let expected = 0;
  for (let i = 0; i < trials; i++) {
    expected +=
      smoothing.roughness(system.simulate(new Random(seed, `lateral/evidence/${i}`)).recovered, except) /
      trials;
  }
  // With no links at all, there is no roughness to compare.
  if (smoothing.links.groupSizes.every((cells) => cells === 1)) return scale;
  const ratio = Math.sqrt(smoothing.roughness(unknowns, except) / expected);
  return Math.max(LEAST_SCALE, scale / 2, Math.min(LARGEST_SCALE, 2 * scale, ratio * scale));
}
