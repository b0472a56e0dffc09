/** How often a model's 90% intervals hold the synthetic Earth. */
import { NearestFinder, type Place } from "../../geo/nearest.ts";
import { chordToKm, KM_PER_DEGREE, RADIANS } from "../../geo/sphere.ts";
import type { ProfileAnswer, Statistics, Value } from "../../query/answers.ts";
import { Random } from "../../numerics/random.ts";
import { vsAt } from "./column.ts";
import { syntheticEarth } from "./earth.ts";

/** Kilometres from the nearest station. No place inside the array is more than about 55 from one. */
export const ZONES = {
  at: [0, 0],
  near: [0, 10],
  between: [30, 50],
  outside: [60, 100],
} satisfies Record<string, [number, number]>;

export type Zone = keyof typeof ZONES;

export class Tally {
  count = 0;
  #held = 0;
  #squaredError = 0;
  #width = 0;

  add(
    { mean, lower, upper }: Pick<Statistics<Value | undefined>, "mean" | "lower" | "upper">,
    truth: number,
  ): void {
    if (mean == null || lower == null || upper == null) return;
    this.count++;
    if (lower <= truth && truth <= upper) this.#held++;
    this.#squaredError += (mean - truth) ** 2;
    this.#width += upper - lower;
  }

  get held(): number {
    return this.#held / this.count;
  }

  get rms(): number {
    return Math.sqrt(this.#squaredError / this.count);
  }

  get width(): number {
    return this.#width / this.count;
  }
}

export interface Coverage {
  vs: Tally;
  /** In the order of the depths asked for. */
  byDepth: Tally[];
  moho: Tally;
  sediment: Tally;
}

/** At most one place for each station, so that the places are spread as the array is. */
export function placesIn(zone: Zone, stations: readonly Place[]): Place[] {
  const [closest, farthest] = ZONES[zone];
  if (farthest === 0) return [...stations];
  const finder = new NearestFinder(stations);
  const random = new Random(1, zone);
  const offset = (): number => random.uniform(-farthest, farthest) / KM_PER_DEGREE;
  return stations.flatMap((station) => {
    for (let attempt = 0; attempt < 30; attempt++) {
      const lon = station.lon + offset() / Math.cos(station.lat * RADIANS);
      const lat = station.lat + offset();
      const km = chordToKm(finder.nearest(lon, lat, 1).chord[0]!);
      if (km >= closest && km <= farthest) return [{ lon, lat }];
    }
    return [];
  });
}

export function truthCoverage(
  places: readonly Place[],
  profileAt: (place: Place) => ProfileAnswer,
): Coverage {
  const coverage: Coverage = { vs: new Tally(), byDepth: [], moho: new Tally(), sediment: new Tally() };
  for (const place of places) {
    const truth = syntheticEarth(place.lon, place.lat);
    const { depth, mean, lower, upper, surfaces } = profileAt(place);
    depth.forEach((depthKm, i) => {
      for (const tally of [coverage.vs, coverage.byDepth[i] ??= new Tally()]) {
        tally.add({ mean: mean[i], lower: lower[i], upper: upper[i] }, vsAt(truth, depthKm));
      }
    });
    coverage.moho.add(surfaces.moho!, truth.mohoKm);
    coverage.sediment.add(surfaces.sediment!, truth.sedimentKm);
  }
  return coverage;
}
