/** The prior of one cell's value, which may depend on the place in 0 to 1 of the cell's middle. */
import type { Random } from "../../numerics/random.ts";
import type { Range } from "../options.ts";

export interface Marginal {
  density(value: number, place: number): number;
  draw(random: Random, place: number): number;
  /** Roughly. */
  mean(place: number): number;
  /** About the standard deviation. */
  spread(place: number): number;
}

export function uniform([low, high]: Range): Marginal {
  return {
    density: (value) => value >= low && value <= high ? 1 / (high - low) : 0,
    draw: (random) => random.uniform(low, high),
    mean: () => (low + high) / 2,
    spread: () => (high - low) / Math.sqrt(12),
  };
}

/** Round figures for continents, from basins to shields and from thin crust to thick. */
const USUAL_VS = [
  { km: 0, mean: 2.3, sd: 1.1 },
  { km: 2, mean: 2.9, sd: 0.7 },
  { km: 5, mean: 3.3, sd: 0.4 },
  { km: 10, mean: 3.5, sd: 0.3 },
  { km: 20, mean: 3.7, sd: 0.35 },
  { km: 30, mean: 3.95, sd: 0.45 },
  { km: 45, mean: 4.3, sd: 0.35 },
  { km: 70, mean: 4.45, sd: 0.25 },
  { km: Infinity, mean: 4.45, sd: 0.25 },
];
const SLOWEST = 0.2, FASTEST = 5.2, PLACES = 512;

/** Logistic, whose long tails leave room for unusual rock, and cut to 0.2 to 5.2 km/s. */
export function usualVs(kmAt: (place: number) => number): Marginal {
  const table = Array.from({ length: PLACES + 1 }, (_, i) => {
    const km = kmAt(i / PLACES), next = USUAL_VS.findIndex((knot) => knot.km > km);
    const above = USUAL_VS[next - 1]!,
      below = USUAL_VS[next]!,
      share = (km - above.km) / (below.km - above.km);
    const mean = above.mean + share * (below.mean - above.mean),
      sd = above.sd + share * (below.sd - above.sd);
    const scale = sd * Math.sqrt(3) / Math.PI,
      under = (vs: number): number => 1 / (1 + Math.exp((mean - vs) / scale));
    return { mean, sd, scale, low: under(SLOWEST), high: under(FASTEST) };
  });
  const at = (place: number): typeof table[number] => table[Math.round(place * PLACES)]!;
  return {
    density(vs, place) {
      if (!(vs >= SLOWEST && vs <= FASTEST)) return 0;
      const { mean, scale, low, high } = at(place), odds = Math.exp((vs - mean) / scale);
      return odds / ((1 + odds) * (1 + odds) * scale * (high - low));
    },
    draw(random, place) {
      const { mean, scale, low, high } = at(place), p = random.uniform(low, high);
      return mean + scale * Math.log(p / (1 - p));
    },
    mean: (place) => at(place).mean,
    spread: (place) => at(place).sd,
  };
}
