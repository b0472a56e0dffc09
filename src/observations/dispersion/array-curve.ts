/**
 * An array's mean phase-velocity curve, before any path's cycle is known. The group times give the slope of the
 * wavenumber against frequency. That leaves one constant, and only the true one suits paths of every length.
 */
import { greatest, max, median, range, sum } from "d3-array";
import { spread } from "../../numerics/spread.ts";
import type { Segment } from "./frequency-time.ts";
import { omegaAt, TURN, type Wave, wrapped } from "./settings.ts";
import { usualVelocity } from "./usual-velocity.ts";

export interface Piece {
  segment: Segment;
  km: number;
  /** What the segment's delays need to be the wavenumber times the distance, but for whole turns. */
  lead: number;
}

export interface ArrayCurve {
  /** In radians a km, at an index of the grid. */
  wavenumber(index: number): number;
  groupSlowness(index: number): number;
  /** How far paths differ from it, as a share. */
  scatter: number;
  /** Where the constant was chosen. */
  period: number;
  velocity: number;
  /** The next best choice, and the odds against it. */
  rival?: { velocity: number; odds: number };
  /** The odds that these pieces' phases lead by `radians` more than they are taken to. The constant is chosen anew. */
  oddsOfLead(pieces: Piece[], radians: number): number;
}

/** A phase velocity that the user knows. */
export interface Known {
  period: number;
  velocity: number;
}

const SCATTERS = [0.025, 0.05, 0.1];
const MOST_PIECES = 500;
const TRIALS = 400;
/** Other readings of the phases are judged on one in so many trials. */
const COARSE = 6;
const STEPS = 40;
/** The share of paths whose phase may be anything. */
const WILD = 0.1;
/** The logarithm of phase over group velocity. */
const RATIO = { mean: 0.11, sd: 0.09 };
const KNOWN_SPREAD = 0.02;

/** A weighted mean of phase differences. Their errors are shared, so it is no surer than the best of them. */
export class Offset {
  variance = Infinity;
  #sum = 0;
  #weight = 0;

  add(radians: number, variance: number): void {
    this.variance = Math.min(this.variance, variance);
    this.#sum += radians / (variance * variance);
    this.#weight += 1 / (variance * variance);
  }

  get mean(): number {
    return this.#sum / this.#weight;
  }
}

/** Of a delay of about `radians`: its noise, and uneven sources, which matter most within a wavelength or two. */
export function ownVariance({ delaySds }: Segment, i: number, radians: number): number {
  return delaySds[i]! ** 2 + 0.3 ** 2 + (4 / radians) ** 2;
}

export function arrayCurve(pieces: Piece[], isOnePath: boolean, wave: Wave, known?: Known): ArrayCurve {
  const sample = spread(pieces, MOST_PIECES);
  const lowest = -max(pieces, ({ segment }) => -segment.first)!;
  const indices = range(lowest, max(pieces, ({ segment }) => segment.first + segment.times.length)!);
  const slownesses = indices.map((index) =>
    sample.flatMap(({ segment: { first, times }, km }) => times[index - first]! / km || [])
  );
  const medians = slownesses.map((values) => median(values));
  const slowness = medians.map((value, i) =>
    value ?? medians.slice(0, i).findLast(Boolean) ?? medians.find(Boolean)!
  );
  const rise = [0];
  for (let i = 1; i < indices.length; i++) {
    rise.push(
      rise[i - 1]! + (omegaAt(lowest + i) - omegaAt(lowest + i - 1)) * (slowness[i - 1]! + slowness[i]!) / 2,
    );
  }

  // The longest period that is well measured, by paths that are not much shorter than its waves.
  const counts = slownesses.map((_, i) =>
    sum(
      sample,
      ({ segment: { first, times } }) => Number(times[lowest + i - first]! * omegaAt(lowest + i) > 2 * TURN),
    )
  );
  const anchor = counts.findIndex((count) => count >= max(counts)! / 3), omega = omegaAt(lowest + anchor);
  const group = 1 / slowness[anchor]!, usual = usualVelocity(wave, TURN / omega);
  const constantFor = (velocity: number): number => omega / velocity - rise[anchor]!;
  const logPrior = (velocity: number): number => {
    if (!known) {
      return -(((Math.log(velocity / group) - RATIO.mean) / RATIO.sd) ** 2) / 2 -
        (Math.log(velocity / usual.velocity) / usual.spread) ** 2 / 2;
    }
    const there = TURN / known.period,
      i = greatest(range(indices.length), (i) => -Math.abs(omegaAt(lowest + i) - there))!;
    const wavenumber = constantFor(velocity) + rise[i]! + (there - omegaAt(lowest + i)) * slowness[i]!;
    return -(((wavenumber * known.velocity / there - 1) / KNOWN_SPREAD) ** 2) / 2;
  };

  const velocities = range(TRIALS).map((i) => group * 0.85 * 2.4 ** (i / TRIALS)),
    priors = velocities.map(logPrior),
    constants = velocities.map(constantFor);
  const searches = (isOnePath ? [0] : SCATTERS).map((scatter) => {
    const scores = Float64Array.from(priors);
    const fits = new Map<Piece, { mean: number; table: number[] }>();
    for (const piece of sample) {
      const { segment, km, lead } = piece, offset = new Offset(), from = segment.first - lowest;
      segment.delays.forEach((delay, i) => {
        const radians = km * omegaAt(segment.first + i) * slowness[from + i]! / Math.exp(RATIO.mean);
        offset.add(
          delay + lead - km * rise[from + i]!,
          (scatter * radians) ** 2 + ownVariance(segment, i, radians),
        );
      });
      const { mean, variance } = offset;
      // Past this the density round the circle is flat.
      if (variance > 9) continue;
      const table = logDensities(variance);
      for (let j = 0; j < TRIALS; j++) scores[j]! += densityAt(table, mean - km * constants[j]!);
      fits.set(piece, { mean, table });
    }
    return { scatter, scores, fits };
  });
  const { scatter, scores, fits } = greatest(searches, ({ scores }) => max(scores)!)!;
  const [best, second] = range(TRIALS)
    .filter((j) => scores[j]! > (scores[j - 1] ?? -Infinity) && scores[j]! >= (scores[j + 1] ?? -Infinity))
    .sort((a, b) => scores[b]! - scores[a]!) as [number, number?];
  const velocity = velocities[best]!, bestOfData = max(scores, (score, j) => score - priors[j]!)!;
  return {
    wavenumber: (index) => constantFor(velocity) + rise[index - lowest]!,
    groupSlowness: (index) => slowness[index - lowest]!,
    scatter: Math.max(scatter, SCATTERS[0]!),
    period: TURN / omega,
    velocity,
    rival: second === undefined
      ? undefined
      : { velocity: velocities[second]!, odds: Math.exp(scores[best]! - scores[second]!) },
    oddsOfLead(pieces, radians) {
      const shifted = pieces.flatMap((piece) => fits.has(piece) ? { km: piece.km, ...fits.get(piece)! } : []);
      let top = -Infinity, topOfData = -Infinity;
      for (let j = best % COARSE; j < TRIALS; j += COARSE) {
        let score = scores[j]!;
        for (const { km, mean, table } of shifted) {
          const miss = mean - km * constants[j]!;
          score += densityAt(table, miss + radians) - densityAt(table, miss);
        }
        top = Math.max(top, score);
        topOfData = Math.max(topOfData, score - priors[j]!);
      }
      // An unusual Earth is no sign of a fault, so the other reading must win without the prior too.
      return Math.exp(Math.min(top - scores[best]!, topOfData - bestOfData));
    },
  };
}

function densityAt(table: number[], miss: number): number {
  const at = Math.abs(wrapped(miss)) * STEPS / Math.PI, i = Math.floor(at);
  return table[i]! + (at - i) * (table[i + 1]! - table[i]!);
}

/** Of a miss in phase, against an even spread, at `STEPS` steps to half a turn and one beyond. */
function logDensities(variance: number): number[] {
  const height = (1 - WILD) * Math.sqrt(TURN / variance);
  const bell = (miss: number): number => Math.exp(-miss * miss / (2 * variance));
  return range(STEPS + 2).map((i) => {
    const miss = i * Math.PI / STEPS;
    return Math.log(WILD + height * (bell(miss) + bell(TURN - miss) + bell(TURN + miss)));
  });
}
