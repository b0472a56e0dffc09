/** The posterior of the felsic fraction, from that of Vs. Gao (2019), eqs 5.7 and 5.8. */
import { range, sum } from "d3-array";
import { KNOTS, locateProbability, MEDIAN_KNOT, PROBABILITIES } from "../posterior/knots.ts";
import { normalCdf, normalDensity } from "../numerics/normal.ts";

/** The mean and standard deviation of each rock's Vs in the laboratory, in km/s. */
export interface EndMembers {
  felsic: [mean: number, sd: number];
  mafic: [mean: number, sd: number];
}

/** Vs at many places, corrected to the laboratory's conditions: one array for each of `PROBABILITIES`, or one alone. */
export type Speeds = Float32Array[];

export interface Fractions {
  mean: Float32Array;
  sd: Float32Array;
  quantiles: Float32Array[];
}

const BINS = 100;
const TABLE_ROWS = 1000;
/** A speed further than this many standard deviations beyond the end members is no mixture of them. */
const REACH = 3;
const SCORES = range(-3.5, 3.51, 0.125);

/** NaN where the median speed is out of the end members' reach. */
export function felsicFractions(
  speeds: Speeds,
  members: EndMembers,
  onPlace?: (done: number) => void,
): Fractions {
  const ends = [members.felsic, members.mafic];
  const slowest = Math.min(...ends.map(([mean, sd]) => mean - REACH * sd));
  const fastest = Math.max(...ends.map(([mean, sd]) => mean + REACH * sd));
  const table = range(TABLE_ROWS + 1).map((row) =>
    givenSpeed(slowest + (fastest - slowest) * row / TABLE_ROWS, members)
  );
  const isExact = speeds.length === 1;
  const total = sum(SCORES, normalDensity);
  const points = isExact
    ? [{ knot: 0, fraction: 0, weight: 1 }]
    : SCORES.map((z) => ({ ...locateProbability(normalCdf(z)), weight: normalDensity(z) / total }));

  const empty = (): Float32Array => new Float32Array(speeds[0]!.length).fill(NaN);
  const result = { mean: empty(), sd: empty(), quantiles: range(KNOTS).map(empty) };
  const mass = new Float64Array(BINS);
  speeds[isExact ? 0 : MEDIAN_KNOT]!.forEach((median, place) => {
    if (place % 16384 === 0) onPlace?.(place);
    if (!(median >= slowest && median <= fastest)) return;
    mass.fill(0);
    for (const { knot, fraction, weight } of points) {
      const below = speeds[knot]![place]!;
      const speed = isExact ? below : below + fraction * (speeds[knot + 1]![place]! - below);
      if (Number.isNaN(speed)) return;
      // Far out, the end member with the wider spread would win on either side, so tails are held at the reach.
      const row =
        table[Math.round(TABLE_ROWS * Math.min(1, Math.max(0, (speed - slowest) / (fastest - slowest))))]!;
      for (let bin = 0; bin < BINS; bin++) mass[bin]! += weight * row[bin]!;
    }
    summarise(mass, result, place);
  });
  return result;
}

/** Eq. 5.7, with a uniform prior. */
function givenSpeed(speed: number, { felsic, mafic }: EndMembers): Float64Array {
  const likelihood = new Float64Array(BINS).map((_, bin) => {
    const f = (bin + 0.5) / BINS;
    const sd = Math.hypot((1 - f) * mafic[1], f * felsic[1]);
    return normalDensity((speed - (1 - f) * mafic[0] - f * felsic[0]) / sd) / sd;
  });
  const total = sum(likelihood);
  return likelihood.map((value) => value / total);
}

function summarise(mass: Float64Array, { mean, sd, quantiles }: Fractions, place: number): void {
  let [first, second, below, knot] = [0, 0, 0, 0];
  for (let bin = 0; bin < BINS; bin++) {
    const f = (bin + 0.5) / BINS, share = mass[bin]!;
    first += share * f;
    second += share * f * f;
    for (; knot < KNOTS && PROBABILITIES[knot]! <= below + share; knot++) {
      quantiles[knot]![place] = (bin + (PROBABILITIES[knot]! - below) / share) / BINS;
    }
    below += share;
  }
  mean[place] = first;
  sd[place] = Math.sqrt(Math.max(0, second - first * first) + 1 / (12 * BINS * BINS));
}
