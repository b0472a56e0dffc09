/** The first P or S wave from a distant earthquake, by ray integration through ak135. */
import { least, pairs, range } from "d3-array";
import { MODEL_RADIUS_KM, RADIANS } from "../../geo/sphere.ts";

/** Depth, Vp and Vs down to the core (Kennett, Engdahl and Buland, 1995). */
// deno-fmt-ignore
const AK135: [number, number, number][] = [
  [0, 5.8, 3.46], [20, 5.8, 3.46], [20, 6.5, 3.85], [35, 6.5, 3.85],
  [35, 8.04, 4.48], [77.5, 8.045, 4.49], [120, 8.05, 4.5], [165, 8.175, 4.509],
  [210, 8.3, 4.518], [210, 8.3, 4.523], [260, 8.4825, 4.609], [310, 8.665, 4.696],
  [360, 8.8475, 4.783], [410, 9.03, 4.87], [410, 9.36, 5.08], [460, 9.528, 5.186],
  [510, 9.696, 5.292], [560, 9.864, 5.398], [610, 10.032, 5.504], [660, 10.2, 5.61],
  [660, 10.79, 5.96], [710, 10.9229, 6.0897], [760, 11.0558, 6.2095], [809.5, 11.1353, 6.2426],
  [859, 11.2221, 6.2798], [908.5, 11.3068, 6.316], [958, 11.3896, 6.3512], [1007.5, 11.4705, 6.3854],
  [1057, 11.5495, 6.4187], [1106.5, 11.6269, 6.451], [1156, 11.7026, 6.4828], [1205.5, 11.7766, 6.5138],
  [1255, 11.8491, 6.5439], [1304.5, 11.92, 6.5727], [1354, 11.9895, 6.6008], [1403.5, 12.0577, 6.6285],
  [1453, 12.1245, 6.6555], [1502.5, 12.1912, 6.6815], [1552, 12.255, 6.7073], [1601.5, 12.3185, 6.7326],
  [1651, 12.3819, 6.7573], [1700.5, 12.4426, 6.7815], [1750, 12.5031, 6.8052], [1799.5, 12.5631, 6.8286],
  [1849, 12.6221, 6.8515], [1898.5, 12.6804, 6.8742], [1948, 12.7382, 6.8972], [1997.5, 12.7956, 6.9194],
  [2047, 12.8526, 6.9418], [2096.5, 12.9096, 6.9627], [2146, 12.9668, 6.9855], [2195.5, 13.0222, 7.0063],
  [2245, 13.0783, 7.0281], [2294.5, 13.1336, 7.05], [2344, 13.1894, 7.072], [2393.5, 13.2465, 7.0931],
  [2443, 13.3018, 7.1144], [2492.5, 13.3585, 7.1369], [2542, 13.4156, 7.1586], [2591.5, 13.4741, 7.1807],
  [2640, 13.5312, 7.2031], [2690, 13.59, 7.2258], [2740, 13.6494, 7.249], [2789.67, 13.653, 7.2597],
  [2839.33, 13.6566, 7.2704], [2891.5, 13.6602, 7.2811],
];

/** Nearer, the first wave is not the strongest. Farther, the core hides it. */
export const TELESEISMIC_DEGREES = [25, 100] as const;
/** Clear of the upper mantle's triplications and of the core's shadow. */
export const USUAL_DEGREES = [30, 90] as const;
/** Enough to part the branches that the 660 km discontinuity makes. */
const TRIAL_RAYS = 60;

export interface Arrival {
  /** Seconds after the origin. */
  time: number;
  /** Seconds a kilometre. */
  rayParameter: number;
}

/** Radius over speed at its top and bottom, which within it is the radius to this `power`. */
interface Shell {
  top: number;
  bottom: number;
  power: number;
  /** How often a ray crosses it: once above the source, and twice below. */
  legs: number;
}

/** Undefined outside `TELESEISMIC_DEGREES`. */
export function firstArrival(wave: "P" | "S", degrees: number, depthKm: number): Arrival | undefined {
  if (!(degrees >= TELESEISMIC_DEGREES[0] && degrees <= TELESEISMIC_DEGREES[1])) return undefined;
  const shells = shellsOf(wave, depthKm), angle = degrees * RADIANS;
  const [grazing, level] = [shells.at(-1)!.bottom, shells.find(({ legs }) => legs === 2)!.top];
  const overshoots = (p: number): boolean => shoot(shells, p).angle > angle;
  const trials = range(TRIAL_RAYS + 1).map((i) => grazing + (level - grazing) * i / TRIAL_RAYS);
  const sides = trials.map(overshoots);
  // Beyond the ray that grazes the core, the wave runs along the core at that ray's slowness.
  const rays = !sides[0] ? [grazing] : pairs(trials).flatMap(([low, high], i) => {
    if (!sides[i] || sides[i + 1]) return [];
    while (high - low > 1e-3) {
      const middle = (low + high) / 2;
      if (overshoots(middle)) low = middle;
      else high = middle;
    }
    return low;
  });
  const arrivals = rays.map((p) => ({
    time: shoot(shells, p).tau + p * angle,
    rayParameter: p / MODEL_RADIUS_KM,
  }));
  return least(arrivals, ({ time }) => time);
}

function shellsOf(wave: "P" | "S", sourceKm: number): Shell[] {
  const column = wave === "P" ? 1 : 2;
  return pairs(AK135).flatMap(([upper, lower]) => {
    const [from, to] = [upper[0], lower[0]];
    const eta = (km: number): number =>
      (MODEL_RADIUS_KM - km) / (upper[column] + (lower[column] - upper[column]) * (km - from) / (to - from));
    return pairs([from, Math.min(to, Math.max(from, sourceKm)), to]).filter(([a, b]) => b - a > 1e-6)
      .map(([a, b]) => ({
        top: eta(a),
        bottom: eta(b),
        power: Math.log(eta(a) / eta(b)) / Math.log((MODEL_RADIUS_KM - a) / (MODEL_RADIUS_KM - b)),
        legs: b <= sourceKm ? 1 : 2,
      }));
  });
}

/** The distance in radians and the delay time of a ray of `p` s/radian. A power law has both in closed form. */
function shoot(shells: Shell[], p: number): { angle: number; tau: number } {
  let [angle, time] = [0, 0];
  for (const { top, bottom, power, legs } of shells) {
    if (top <= p) break;
    const deepest = Math.max(bottom, p);
    angle += legs * (Math.acos(p / top) - Math.acos(p / deepest)) / power;
    time += legs * (Math.sqrt(top ** 2 - p ** 2) - Math.sqrt(deepest ** 2 - p ** 2)) / power;
  }
  return { angle, tau: time - p * angle };
}
