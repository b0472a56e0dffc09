/** An array's fit and draws, as a posterior for each station. */
import { mean } from "d3-array";
import { Random } from "../../numerics/random.ts";
import type { Posterior } from "../../posterior/posterior.ts";
import type { Fit } from "../../posterior/report.ts";
import { edgeFlags, fitFlags } from "../adequacy.ts";
import { discrepancyWarnings } from "../anisotropy.ts";
import { summarisePrior, toDraws } from "../columns.ts";
import { band, describeFits } from "../fits.ts";
import { type ArrayProblem, cellsOf } from "./cells.ts";
import type { ArrayFit } from "./fit.ts";
import type { Errors } from "./system.ts";

const LINEARISED =
  "This is a linearised fit of the whole array, with an approximate Gaussian posterior. It describes " +
  "one mode, its errors are shared with its neighbours, and no chain was run to test it.";
const UNSETTLED =
  "Not converged: the array's fit was still changing at its last step. Raise sampler.iterations.";
/** The draws that are solved again for the predicted bands. */
const PREDICTED = 40;
const PRIOR_DRAWS = 200;

/** One at a time, since together they are far larger than the draws. */
export function* posteriorsOf(
  problem: ArrayProblem,
  fit: ArrayFit,
  { errors, priorVariances }: Errors,
): Generator<Posterior> {
  for (
    const [i, { problem: { id, lon, lat, elevationM, seed }, sets, space }] of cellsOf(problem).cells
      .entries()
  ) {
    const { size } = space, best = fit.unknowns.subarray(i * size, (i + 1) * size);
    const draws = errors.map((error) => best.map((value, k) => value + error[i * size + k]!));
    const { fits } = describeFits(
      sets,
      space.prior,
      draws.slice(0, PREDICTED),
      (draw) => space.layers(draw),
      [],
    );
    for (const [name, own] of Object.entries<Fit>(fits)) own.noiseScale = band([fit.noiseScales[i]![name]!]);
    const spread = Math.sqrt(mean(priorVariances, (variances) => variances[i])!),
      random = new Random(seed, `${id}/prior`);
    const prior = Array.from(
      { length: PRIOR_DRAWS },
      () => space.column(best.map(() => random.normal(0, spread))),
    );
    const columns = draws.map((draw) => space.column(draw));
    const flags = [
      ...fitFlags(fits),
      ...edgeFlags(columns, prior, {
        moho: { range: space.moho, option: "prior.moho" },
        sediment: { range: space.sediment, option: "prior.sediment" },
      }),
    ];
    yield {
      id,
      lon,
      lat,
      ...elevationM !== undefined && { elevationM },
      ...toDraws(columns),
      inversion: {
        sampler: "lateral",
        seed,
        converged: fit.settled,
        approximate: true,
        rhat: null,
        ess: null,
        chains: 0,
        steps: 0,
        fits,
        adequate: flags.length === 0,
        flags,
        prior: summarisePrior(prior),
        chainMeans: {},
        lateral: { ...fit.report, ...fit.gravity.has(i) && { gravity: fit.gravity.get(i) } },
        warnings: [
          LINEARISED,
          ...fit.settled ? [] : [UNSETTLED],
          ...flags.map(({ message }) => message),
          ...discrepancyWarnings(space.prior, fits).map((text) =>
            text.replace("Set prior.anisotropy", "With another sampler, set prior.anisotropy")
          ),
        ],
      },
    };
  }
}
