/**
 * From many sources' measurements at a node to its slowness, anisotropy and their errors.
 *
 * Sources in one direction share their errors, so a plain standard error of the mean is too small. They are
 * averaged by sector of azimuth, and the sectors are what is fitted and counted.
 */
import { mean, sum } from "d3-array";
import { addScaled, cholesky, dot, inverse, zeros } from "../../numerics/matrix.ts";
import type { Measurement } from "./measure.ts";
import { SD_PER_MEDIAN } from "./misfits.ts";

const SECTORS = 18;
/** A mean, cos 2ψ and sin 2ψ, and cos ψ and sin ψ, which a station's delay or a reflection gives and no rock can. */
const TERMS = 5;
/** As fractions of the slowness: the least error of one measurement, and how far anisotropy may move one. */
const [LEAST_ERROR, ANISOTROPY_ROOM] = [0.003, 0.015];
const OUTLYING = 3.5;
/** The fits' own variances count as this many degrees of freedom beside the scatter that is seen. */
const TRUST = 4;

export interface Sector {
  /** The mean of each term, and of the slowness as a fraction above the node's `reference`. */
  terms: Float64Array;
  value: number;
  variance: number;
}

export interface Stack {
  reference: number;
  sectors: Sector[];
  count: number;
  radiusKm: number;
  perGain: number;
}

/** The standard deviations that the 2ψ and 1ψ terms are expected to have, as fractions. */
export type Priors = [twoPsi: number, onePsi: number];

export interface Harmonics {
  terms: number[];
  variances: number[];
}

/** The median. A typed array sorts several times faster than d3 selects. */
function middle(values: number[]): number {
  const sorted = new Float32Array(values).sort();
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** Leaves out measurements that are far from the rest. */
export function stackSectors(all: readonly Measurement[]): Stack {
  const reference = middle(all.map(({ slowness }) => slowness)), perSquare = 1 / reference ** 2;
  const scores = all.map(({ slowness, variance }) =>
    Math.abs(slowness / reference - 1) / Math.sqrt(variance * perSquare + ANISOTROPY_ROOM ** 2)
  );
  const limit = OUTLYING * Math.max(1, SD_PER_MEDIAN * middle(scores));
  const sums = zeros(SECTORS, TERMS + 1);
  let count = 0, squares = 0, radii = 0, gains = 0;
  for (let i = 0; i < all.length; i++) {
    if (scores[i]! > limit) continue;
    const { slowness, variance, east, north, radiusKm, perGain } = all[i]!;
    const weight = 1 / (variance * perSquare + LEAST_ERROR ** 2), value = slowness / reference - 1;
    const own = sums[Math.floor((Math.atan2(east, north) / (2 * Math.PI) + 1) * SECTORS + 0.5) % SECTORS]!;
    own[0]! += weight;
    own[1]! += weight * (north * north - east * east);
    own[2]! += weight * 2 * north * east;
    own[3]! += weight * north;
    own[4]! += weight * east;
    own[TERMS]! += weight * value;
    count++;
    squares += weight * value * value;
    radii += weight * radiusKm;
    gains += weight * perGain;
  }
  const filled = sums.filter((own) => own[0]! > 0), total = sum(filled, (own) => own[0]!);
  const within = squares - sum(filled, (own) => own[TERMS]! ** 2 / own[0]!);
  const scale = (within + TRUST) / (count - filled.length + TRUST);
  const sectors = filled.map((own): Sector => {
    const weight = own[0]!, terms = own.subarray(0, TERMS);
    for (let term = 0; term < TERMS; term++) terms[term]! /= weight;
    return { terms, value: own[TERMS]! / weight, variance: scale / weight };
  });
  return { reference, sectors, count, radiusKm: radii / total, perGain: gains / total };
}

/**
 * Where waves come from few directions, the priors stand for the terms that cannot be told from the mean, and widen
 * its error. What the sectors scatter by beyond their own errors is added to each (DerSimonian and Laird's way).
 */
export function fitHarmonics({ sectors }: Stack, [twoPsi, onePsi]: Priors): Harmonics {
  const precisions = [0, twoPsi, twoPsi, onePsi, onePsi].map((sd, term) => term && 1 / sd ** 2);
  for (let round = 0, shared = 0;; round++) {
    const normal = zeros(TERMS), right = new Float64Array(TERMS);
    const weights = sectors.map(({ variance }) => 1 / (variance + shared));
    sectors.forEach(({ terms, value }, i) => {
      for (let row = 0; row < TERMS; row++) addScaled(normal[row]!, terms, weights[i]! * terms[row]!);
      addScaled(right, terms, weights[i]! * value);
    });
    precisions.forEach((precision, term) => normal[term]![term]! += precision);
    const covariance = inverse(cholesky(normal)),
      terms = right.map((_, term) => dot(covariance[term]!, right));
    const variances = covariance.map((row, term) => row[term]!);
    const freedom = sectors.length - sum(variances, (variance, term) => 1 - variance * precisions[term]!);
    const misfit = sum(sectors, (sector, i) => weights[i]! * (sector.value - dot(sector.terms, terms)) ** 2);
    if (round === 2 || freedom < 1 || misfit <= 1.05 * freedom) return { terms: [...terms], variances };
    shared += (misfit / freedom - 1) / mean(weights)!;
  }
}

const FIRST_PRIORS: Priors = [0.015, 0.01];
const LEAST_PRIORS: Priors = [0.005, 0.002];
const FEWEST_NODES = 20;

/** The sizes that the terms have at the nodes that resolve them. */
export function learnPriors(stacks: readonly Stack[], isotropic: boolean): Priors {
  let priors = FIRST_PRIORS;
  const surrounded = stacks.filter(({ sectors }) => sectors.length >= SECTORS / 2);
  for (let round = 0; round < 4 && surrounded.length >= FEWEST_NODES; round++) {
    const fits = surrounded.map((stack) => fitHarmonics(stack, priors));
    priors = [1, 3].map((at, i) => {
      const power = mean(
        fits,
        ({ terms, variances }) =>
          (terms[at]! ** 2 + terms[at + 1]! ** 2 + variances[at]! + variances[at + 1]!) / 2,
      )!;
      return Math.max(LEAST_PRIORS[i]!, Math.sqrt(power));
    }) as Priors;
  }
  return isotropic ? [1e-6, priors[1]] : priors;
}
