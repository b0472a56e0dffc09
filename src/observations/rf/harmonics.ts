/** Harmonic stripping: Shen (2014), section 2.2.3.2. */
import { RADIANS } from "../../geo/sphere.ts";
import { addScaled, cholesky, dot, solve, zeros } from "../../numerics/matrix.ts";
import type { Trace } from "./trace.ts";

export interface HarmonicFit {
  /** The highest multiple of back-azimuth that was fitted. */
  order: number;
  /** Over time: A0, then the terms in cos θ, sin θ, cos 2θ and sin 2θ. */
  terms: Float64Array[];
  /** Each term's variance, as a share of one trace's. */
  variances: number[];
  /** Each trace, less the fit. */
  residuals: Float64Array[];
  /** How much of each trace's fitted value is the trace itself. */
  leverages: number[];
}

const SPARE_TRACES = 3;
/** A0 must be known as well as from two traces, and no term far worse than from one. */
const MOST_VARIANCE = { constant: 0.5, harmonic: 4 };
/** Past this loss of precision against a plain mean, A0 is an extrapolation that unfitted harmonics would ruin. */
const MOST_INFLATION = 25;

/** With as many harmonics, up to `highest`, as the back-azimuths can determine. The traces share their times. */
export function fitHarmonics(traces: Trace[], highest: number = 2): HarmonicFit {
  const isPlaced = traces.every(({ backAzimuth }) => backAzimuth !== undefined);
  for (let order = isPlaced ? highest : 0; order > 0; order--) {
    if (traces.length < 2 * order + 1 + SPARE_TRACES) continue;
    const fit = fitOrder(traces, order);
    const limit = Math.min(MOST_VARIANCE.constant, MOST_INFLATION / traces.length);
    if (fit.variances.every((share, k) => share <= (k === 0 ? limit : MOST_VARIANCE.harmonic))) return fit;
  }
  return fitOrder(traces, 0);
}

/** Eq. 2.6 by least squares. */
function fitOrder(traces: Trace[], order: number): HarmonicFit {
  const size = 2 * order + 1;
  const design = traces.map(({ backAzimuth = 0 }) =>
    Float64Array.from(
      { length: size },
      (_, k) => k === 0 ? 1 : (k % 2 ? Math.cos : Math.sin)(Math.ceil(k / 2) * backAzimuth * RADIANS),
    )
  );
  const normal = zeros(size);
  for (const row of design) normal.forEach((sums, k) => addScaled(sums, row, row[k]!));
  const factor = cholesky(normal);
  const weights = design.map((row) => solve(factor, row));
  const terms = zeros(size, traces[0]!.values.length);
  traces.forEach(({ values }, i) => terms.forEach((term, k) => addScaled(term, values, weights[i]![k]!)));
  return {
    order,
    terms,
    variances: zeros(size).map((unit, k) => solve(factor, unit.fill(1, k, k + 1))[k]!),
    leverages: design.map((row, i) => dot(row, weights[i]!)),
    residuals: traces.map(({ values }, i) => {
      const residual = values.slice();
      terms.forEach((term, k) => addScaled(residual, term, -design[i]![k]!));
      return residual;
    }),
  };
}

/** An and θn of An sin(nθ + θn), over time. Phases are degrees. */
export function amplitudeAndPhase(
  { terms }: HarmonicFit,
  n: number,
): { amplitude: number[]; phase: number[] } {
  const [cosine, sine] = [terms[2 * n - 1]!, terms[2 * n]!];
  return {
    amplitude: Array.from(cosine, (c, t) => Math.hypot(c, sine[t]!)),
    phase: Array.from(cosine, (c, t) => Math.atan2(c, sine[t]!) / RADIANS),
  };
}
